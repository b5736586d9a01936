import { App, Stack } from 'aws-cdk-lib';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { propsFromJson } from '../../infra/context-settings.ts';
import { serviceConfig } from '../../infra/service/config.ts';
import { SettingError } from '../../infra/settings/checks.ts';
import { anyJson, damaged, forAll, spoiled } from '../support/arbitraries.ts';

const VALID = {
  accessTokenLifetime: '5m',
  idleTimeout: '30d',
  absoluteTimeout: '90d',
  refreshGrace: '10s',
  keyRotationInterval: '1d',
  maxSessionsPerUser: 50,
  minPasswordLength: 12,
  audience: 'baton',
  issuer: 'https://auth.example.com',
  signingAlgorithm: 'ES256',
  allowedOrigins: ['https://app.example.com'],
  transports: ['cookie'],
  cookieDomain: 'example.com',
  clientIpHeader: 'x-forwarded-for',
  proxySecretSha256: 'ab'.repeat(32),
  rateLimits: { login: 25 },
  guessLimits: { perDevice: 10 },
  domain: {
    name: 'auth.example.com',
    certificate: 'arn:aws:acm:eu-west-1:111111111111:certificate/0123',
    hostedZone: { id: 'Z0123', name: 'example.com' },
  },
  authenticator: 'arn:aws:lambda:eu-west-1:111111111111:function:check-user',
  eventBus: 'arn:aws:events:eu-west-1:111111111111:event-bus/security',
  alarmTopic: 'arn:aws:sns:eu-west-1:111111111111:on-call',
};

const app = new App();
const read = (json) => serviceConfig(propsFromJson(new Stack(app, `Stack${app.node.children.length}`), json));
const NAMES = Object.keys(read(VALID));

/** `value` with one string or number, at any depth, changed a little. */
function nearly(value) {
  if (typeof value === 'string') return damaged(value);
  if (typeof value === 'number') return fc.oneof(fc.integer({ min: -2, max: 600 }), fc.double());
  const holder = (name, item) => (Array.isArray(value) ? [item] : { ...value, [name]: item });
  return fc.oneof(
    ...Object.entries(value).map(([name, item]) => nearly(item).map((changed) => holder(name, changed))),
  );
}

function expectSafe(config) {
  const expectWhole = (value, min, max) =>
    expect(value).toSatisfy((n) => Number.isInteger(n) && n >= min && n <= max);
  expectWhole(config.accessTokenLifetime, 10, 3600);
  expectWhole(config.refreshGrace, 0, 60);
  expectWhole(config.minPasswordLength, 8, 128);
  expectWhole(config.maxSessionsPerUser, 1, 500);
  expect(['RS256', 'ES256', 'EdDSA']).toContain(config.signingAlgorithm);
  expect(config.issuer ?? 'https://').toMatch(/^https:\/\//);
  expect(config.audience).toMatch(/^[!-~]+$/);
  expect(config.cookieDomain ?? 'example.com').toMatch(/^[a-z\d-]+(\.[a-z\d-]+)+$/);
  for (const origin of config.allowedOrigins) expect(new URL(origin).origin).toBe(origin);
  expect(config.allowedOrigins.join()).not.toContain('*');
  for (const flag of ['selfSignUp', 'sampleApi', 'crossSiteCookies'])
    expect(config[flag]).toBeTypeOf('boolean');
}

test.each([
  ['any JSON', anyJson],
  ['damaged JSON text', damaged(JSON.stringify(VALID))],
  ['a setting of any value', spoiled(VALID, NAMES)],
  ['a setting that is nearly right', nearly(VALID)],
])('%s is refused in one line, or gives safe settings', (_what, settings) =>
  forAll(250, settings, async (json) => {
    let config;
    try {
      config = read(json);
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      return void expect(error.message).not.toMatch(/\p{Cc}/u);
    }
    expectSafe(config);
  }),
);
