import { Aws, Duration, Fn, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { describe, expect, test } from 'vitest';
import { SessionAuthorizer, SessionService } from '../../infra/index.ts';
import { httpApi } from './apis.ts';
import { all, functionsOf, newApp, only, settingsOf, statementsOf, twoStacks } from './support.ts';

const issuer = 'https://abc.execute-api.eu-west-1.amazonaws.com';

function synthesized(props, serviceProps) {
  const { service, stack } = serviceProps ? twoStacks(serviceProps) : { stack: new Stack(newApp()) };
  new SessionAuthorizer(stack, 'Guard', { service, ...props });
  const template = Template.fromStack(stack);
  const handler = only(all(template, 'Lambda::Function'));
  return { handler, settings: settingsOf(handler), statements: statementsOf(template, handler) };
}

describe('its settings', () => {
  test('an issuer alone is enough, and needs no permission', () => {
    const { settings, statements } = synthesized({ issuer: `${issuer}/` });
    expect(statements).toEqual([]);
    expect(settings).toEqual({
      issuer,
      audience: 'baton',
      jwksUrl: `${issuer}/.well-known/jwks.json`,
      allowedOrigins: [],
      cookieNames: ['__Host-baton-access', '__Secure-baton-access'],
      requiredClaims: {},
      cacheSeconds: 0,
    });
  });

  test('a service supplies its audience, its origins and the one cookie that it sets', () => {
    const shared = { audience: 'shop', allowedOrigins: ['https://example.com'] };
    expect(synthesized({}, shared).settings).toMatchObject({
      ...shared,
      cookieNames: ['__Host-baton-access'],
    });
    expect(synthesized({}, { cookieDomain: 'example.com' }).settings.cookieNames).toEqual([
      '__Secure-baton-access',
    ]);
  });

  test.each([
    [undefined, undefined, undefined],
    [403, undefined, 403],
    [undefined, 403, 403],
    [403, 401, undefined],
  ])("refusalStatus: the service's %s and its own %s give %s", (ofService, own, expected) => {
    const { settings } = synthesized({ refusalStatus: own }, { refusalStatus: ofService });
    expect(settings.refusalStatus).toBe(expected);
  });

  test('props that leave no room for the address of the key copy still deploy, and use the JWKS route', () => {
    const { settings, statements } = synthesized({ requiredClaims: { role: 'a'.repeat(3650) } }, {});
    expect([settings.keyCopy, statements]).toEqual([undefined, []]);
  });

  test('its own props reach the function', () => {
    const props = {
      audience: 'shop',
      jwksUrl: 'https://keys.example.com/jwks.json',
      allowedOrigins: ['https://example.com'],
      requiredClaims: {
        role: 'admin',
        scope: ['read', 'write'],
        verified: true,
        tier: 0,
        plan: { anyOf: ['team', 2] },
      },
    };
    expect(synthesized({ issuer, headerOnly: true, ...props }).settings).toMatchObject({
      ...props,
      cookieNames: [],
    });
  });

  test('nativeJwt refuses requiredClaims, which the gateway could not check', () => {
    const stack = new Stack(newApp());
    const props = {
      service: new SessionService(stack, 'Auth'),
      requiredClaims: { role: { anyOf: ['owner'] } },
    };
    expect(() => SessionAuthorizer.nativeJwt(stack, 'Native', props)).toThrow(/requiredClaims/);
  });

  test.each([
    [{}, /Give service, or the issuer/],
    [{ issuer: 'http://auth.example.com' }, /issuer must be an https URL/],
    [{ issuer, jwksUrl: 'http://auth.example.com/jwks' }, /jwksUrl must be an https URL/],
    [{ issuer, revocation: 'strict' }, /Give service instead of issuer/],
    [{ issuer, revocation: 'Strict' }, /one of stateless, recent, strict/],
    [{ issuer, refusalStatus: 404 }, /refusalStatus must be one of 401, 403, not 404/],
    [{ issuer, requiredClaim: { role: 'admin' } }, /Did you mean requiredClaims\?/],
    ...[
      undefined,
      null,
      '',
      [],
      { a: 1 },
      Number.NaN,
      { anyOf: [] },
      { anyOf: Fn.split(',', Aws.REGION) },
    ].map((role) => [{ issuer, requiredClaims: { role } }, /requiredClaims.role must be/]),
    [{ issuer, requiredClaims: new Map([['role', 'admin']]) }, /a plain object/],
    [{ issuer, requiredClaims: { role: 'a'.repeat(4000) } }, /Lambda allows 4096/],
    [{ issuer, resultsCacheTtl: Duration.minutes(1) }, /skip the CSRF check.*headerOnly/],
    [{ issuer, headerOnly: true, resultsCacheTtl: Duration.minutes(61) }, /to 1 hour/],
  ])('%#: a wrong one is refused', (props, message) => {
    expect(() => new SessionAuthorizer(new Stack(newApp()), 'Guard', props)).toThrow(message);
  });

  test.each([
    [{ issuer }, /issuer comes from service/],
    [
      { revocation: 'recent', headerOnly: true, resultsCacheTtl: Duration.seconds(5) },
      /let ended sessions pass/,
    ],
  ])('%#: one that conflicts with the service is refused', (props, message) => {
    const { service, stack } = twoStacks();
    expect(() => new SessionAuthorizer(stack, 'Guard', { service, ...props })).toThrow(message);
  });
});

describe('revocation', () => {
  const TABLE_ARN = '<\\w+Table\\w+Arn\\w*>';
  const READ_PUBLIC_KEYS = {
    Effect: 'Allow',
    Action: 's3:GetObject',
    Resource: expect.stringMatching(/^<\w+KeyCopyBucket\w+>\/public-keys.json$/),
  };

  test('stateless may only read the public keys', () => {
    expect(synthesized({}, {}).statements).toEqual([READ_PUBLIC_KEYS]);
  });

  test('recent may only query the index of revocations', () => {
    const { settings, statements } = synthesized(
      { revocation: 'recent' },
      { accessTokenLifetime: Duration.minutes(15) },
    );
    expect(settings).toMatchObject({ revocation: 'recent', accessTokenSeconds: 900 });
    expect(statements).toEqual([
      {
        Effect: 'Allow',
        Action: 'dynamodb:Query',
        Resource: expect.stringMatching(`^${TABLE_ARN}/index/revocations$`),
      },
      READ_PUBLIC_KEYS,
    ]);
  });

  test('strict may only get four attributes, and must name them', () => {
    expect(synthesized({ revocation: 'strict' }, {}).statements).toEqual([
      {
        Effect: 'Allow',
        Action: 'dynamodb:GetItem',
        Resource: expect.stringMatching(`^${TABLE_ARN}$`),
        Condition: {
          'ForAllValues:StringEquals': { 'dynamodb:Attributes': ['pk', 'sk', 'cv', 'liveSince'] },
          Null: { 'dynamodb:Attributes': 'false' },
          StringEqualsIfExists: { 'dynamodb:Select': 'SPECIFIC_ATTRIBUTES' },
        },
      },
      READ_PUBLIC_KEYS,
    ]);
  });

  test.each([{ region: 'us-east-1' }, { account: '222222222222' }])(
    'the table is out of reach from %j',
    (moved) => {
      const app = newApp();
      const env = { account: '111111111111', region: 'eu-west-1' };
      const service = new SessionService(new Stack(app, 'Service', { env }), 'Auth');
      const stack = new Stack(app, 'Shop', { env: { ...env, ...moved } });
      expect(() => new SessionAuthorizer(stack, 'Guard', { service, revocation: 'strict' })).toThrow(
        /only in the service's account and region/,
      );
    },
  );
});

describe('the native JWT authorizer', () => {
  test('is created after discovery answers, which is asked once the service is up', () => {
    const stack = new Stack(newApp());
    const service = new SessionService(stack, 'Auth', { audience: 'shop' });
    httpApi(stack, 'Shop', SessionAuthorizer.nativeJwt(stack, 'Native', { service }));
    const template = Template.fromStack(stack);

    const [id, discovery] = only(Object.entries(template.findResources('Custom::BatonDiscovery')));
    const authorizer = only(
      all(template, 'ApiGatewayV2::Authorizer').filter(({ AuthorizerType }) => AuthorizerType === 'JWT'),
    );
    expect(authorizer.JwtConfiguration).toEqual({
      Audience: ['shop'],
      Issuer: settingsOf(only(functionsOf(template, 'login'))).issuer,
    });
    expect(authorizer.resource.DependsOn).toContain(id);
    expect(discovery.Properties.Issuer).toEqual(authorizer.resource.Properties.JwtConfiguration.Issuer);
    expect(discovery.DependsOn).toContainEqual(expect.stringMatching(/^AuthApiStage/));
  });

  test.each(['ES256', 'EdDSA'])('fails synth for %s', (signingAlgorithm) => {
    const { service, stack } = twoStacks({ signingAlgorithm });
    expect(() => SessionAuthorizer.nativeJwt(stack, 'Native', { service })).toThrow(
      /Set signingAlgorithm to RS256/,
    );
  });
});

describe('maxAuthAge', () => {
  const maxAuthAge = Duration.minutes(5);

  test.each(['stateless', 'recent', 'strict'])('reaches the function under %s', (revocation) => {
    expect(synthesized({ maxAuthAge, revocation }, {}).settings.maxAuthAge).toBe(300);
  });

  test.each([
    [{ maxAuthAge: 300 }, /maxAuthAge must be a fixed Duration/],
    [{ maxAuthAge: null }, /maxAuthAge must be a fixed Duration/],
    [{ maxAuthAge: Duration.seconds(0) }, /maxAuthAge must be from 1 second to 365 days/],
    [{ maxAuthAge, headerOnly: true, resultsCacheTtl: Duration.seconds(1) }, /after maxAuthAge has run out/],
  ])('is refused at synth, case %#', (props, message) => {
    expect(() => synthesized({ issuer, ...props })).toThrow(message);
  });

  test.each([
    [{}, [expect.stringContaining('Set stepUp: true')]],
    [{ stepUp: true }, []],
    [{ totp: true }, []],
  ])('with a service of %j, warns only if its tokens lack auth_time', (serviceProps, warnings) => {
    const { service, stack } = twoStacks(serviceProps);
    const { node } = new SessionAuthorizer(stack, 'Guard', { service, maxAuthAge });
    const given = node.metadata.filter(({ type }) => type === 'aws:cdk:warning');
    expect(given.map(({ data }) => data)).toEqual(warnings);
  });
});
