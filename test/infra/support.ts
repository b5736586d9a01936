import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { afterAll, vi } from 'vitest';
import { createBatonStack } from '../../infra/baton-stack.ts';
import { SessionService } from '../../infra/index.ts';
import { EMAIL } from '../support/mail.ts';

const { context: FLAGS } = JSON.parse(readFileSync(new URL('../../cdk.json', import.meta.url), 'utf8'));
const folder = mkdtempSync(join(tmpdir(), 'baton-infra-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

// CDK's own validation takes seconds for each synth, so only validation.test.ts turns it on.
vi.stubEnv('CDK_VALIDATION', 'false');
// Synth prints its warnings. Tests read them from the assembly.
vi.spyOn(console, 'error').mockImplementation(() => {});

export const ARNS = {
  signInHook: 'arn:aws:lambda:eu-west-1:123456789012:function:sign-in-hook',
  authenticator: 'arn:aws:lambda:eu-west-1:111111111111:function:check-user',
  eventBus: 'arn:aws:events:eu-west-1:111111111111:event-bus/security',
  alarmTopic: 'arn:aws:sns:eu-west-1:111111111111:on-call',
};

export const DOMAIN = {
  name: 'auth.example.com',
  certificate: 'arn:aws:acm:eu-west-1:111111111111:certificate/0123-abcd',
};

export const CLIENT = {
  clientId: 'baton-client',
  clientSecret: 'arn:aws:secretsmanager:eu-west-1:111111111111:secret:client-AbC123',
};

export const EVERY_METHOD = { totp: true, passkeys: { rpId: 'example.com' }, providers: { google: CLIENT } };

/** Turns on each optional part of the template. */
export const FULL_SETTINGS = {
  ...ARNS,
  email: EMAIL,
  sampleApi: true,
  allowedOrigins: ['https://app.example.com'],
  domain: { ...DOMAIN, hostedZone: { id: 'Z123', name: 'example.com' } },
  cookieDomain: 'example.com',
};

export const newApp = (context = {}) =>
  new App({
    outdir: mkdtempSync(join(folder, 'app-')),
    context: { ...FLAGS, 'aws:cdk:disable-asset-staging': true, ...context },
  });

export const batonStack = (settings = {}) => createBatonStack(newApp(), settings);
export const batonTemplate = (settings = {}) => Template.fromStack(batonStack(settings));

/** A service in one stack, and an empty stack for an API. */
export function twoStacks(props = {}, app = newApp()) {
  const service = new SessionService(new Stack(app, 'Service'), 'Auth', props);
  return { app, service, stack: new Stack(app, 'Shop') };
}

/** A template value with its intrinsics spelled as text: `<Ref>`, `<Resource.Attribute>`. */
export function flat(value) {
  if (Array.isArray(value)) return value.map(flat);
  if (typeof value !== 'object' || value === null) return value;
  if (value.Ref) return `<${value.Ref}>`;
  if (value['Fn::GetAtt']) return `<${value['Fn::GetAtt'].join('.')}>`;
  if (value['Fn::GetStackOutput']) return `<${value['Fn::GetStackOutput'].OutputName}>`;
  if (value['Fn::ImportValue']) return `<${value['Fn::ImportValue']}>`;
  if (value['Fn::Join']) return flat(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, flat(item)]));
}

/** The resources of a type, each as its flat properties with `id` and `resource` added. */
export const all = (template, type) =>
  Object.entries(template.findResources(`AWS::${type}`)).map(([id, resource]) => ({
    id,
    resource,
    ...flat(resource.Properties),
  }));

export function only(items) {
  if (items.length !== 1) throw new Error(`Expected one item, found ${items.length}`);
  return items[0];
}

export const functionsOf = (template, bundle) =>
  all(template, 'Lambda::Function').filter(({ Description }) => Description === `Baton ${bundle}`);

export const settingsOf = (fn) => JSON.parse(fn.Environment.Variables.BATON_SETTINGS);

/** The policy statements of a function's role, without the one for its own log. */
export const statementsOf = (template, fn) =>
  all(template, 'IAM::Policy')
    .filter(({ Roles }) => Roles.includes(fn.Role.replace('.Arn', '')))
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement)
    .filter(({ Resource }) => Resource !== fn.LoggingConfig.LogGroup.replace('>', '.Arn>'));
