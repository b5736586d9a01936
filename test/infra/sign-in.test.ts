import { Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { Distribution } from 'aws-cdk-lib/aws-cloudfront';
import { HttpOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { describe, expect, test } from 'vitest';
import { SessionService } from '../../infra/index.ts';
import {
  all,
  batonStack,
  batonTemplate,
  CLIENT,
  DOMAIN,
  EVERY_METHOD,
  functionsOf,
  newApp,
  only,
  settingsOf,
  statementsOf,
} from './support.ts';

const template = batonTemplate(EVERY_METHOD);
const BUNDLES = ['step-up', 'totp', 'passkeys', 'providers'];

test('with none on there is no trace of any', () => {
  const off = batonTemplate({ totp: false, stepUp: false, providers: {} });
  expect(JSON.stringify(off.toJSON())).not.toMatch(/totp|passkey|provider|step-?up|reauthenticate|signIn\b/i);
});

test.each([
  [{ stepUp: true }, ['step-up']],
  [{ totp: true }, ['step-up', 'totp']],
  [{ passkeys: EVERY_METHOD.passkeys }, ['step-up', 'passkeys']],
  [{ providers: EVERY_METHOD.providers }, ['step-up', 'providers']],
])('%j adds only its own functions', (settings, bundles) => {
  const made = batonTemplate(settings);
  expect(BUNDLES.filter((bundle) => functionsOf(made, bundle).length > 0)).toEqual(bundles);
});

// Without the grant they would still work, with a call for each counter, so no other test would notice.
test.each(BUNDLES)('%s may read its counters in one call', (bundle) => {
  const statements = statementsOf(template, only(functionsOf(template, bundle)));
  expect(statements.flatMap(({ Action }) => Action)).toContain('dynamodb:BatchGetItem');
});

test('each secret can be read only by the functions that need it', () => {
  const readersOf = (secret) =>
    all(template, 'Lambda::Function')
      .filter((fn) => statementsOf(template, fn).some(({ Resource }) => [Resource].flat().includes(secret)))
      .map(({ Description }) => Description.replace('Baton ', ''))
      .sort();
  expect(readersOf('<TotpKey>')).toEqual(['admin', 'export', 'totp']);
  expect(readersOf(CLIENT.clientSecret)).toEqual(['providers']);
  expect(readersOf('<SigningKeys>').filter((name) => BUNDLES.includes(name))).toEqual([
    'passkeys',
    'providers',
    'totp',
  ]);
});

test("a client secret may be under a customer's key, which opens nothing else", () => {
  const stack = new Stack(newApp(), 'Service');
  const byArn = Secret.fromSecretCompleteArn(stack, 'ByArn', CLIENT.clientSecret);
  const byName = Secret.fromSecretNameV2(stack, 'ByName', 'shop/office');
  const providers = {
    google: { clientId: 'id', clientSecret: byArn },
    microsoft: { clientId: 'id', clientSecret: byName },
  };
  new SessionService(stack, 'Auth', { providers });
  const made = Template.fromStack(stack);
  const decrypting = (fn) => statementsOf(made, fn).filter(({ Action }) => Action.includes('kms:Decrypt'));
  expect(all(made, 'Lambda::Function').flatMap(decrypting)).toHaveLength(1);
  expect(only(decrypting(only(functionsOf(made, 'providers')))).Condition).toEqual({
    StringLike: {
      'kms:ViaService': 'secretsmanager.*.amazonaws.com',
      'kms:EncryptionContext:SecretARN': [
        CLIENT.clientSecret,
        expect.stringMatching(/:secret:shop\/office-\?{6}$/),
      ],
    },
  });
});

// A change to either makes a new key, and then nobody's codes work.
test("the sealing key's logical id and recipe never change, and it is retained", () => {
  expect(template.toJSON().Resources.TotpKey).toMatchObject({
    DeletionPolicy: 'RetainExceptOnCreate',
    UpdateReplacePolicy: 'Retain',
  });
  expect(template.toJSON().Resources.TotpKey.Properties.GenerateSecretString).toEqual({
    PasswordLength: 64,
    ExcludePunctuation: true,
  });
});

test('the routes keep their logical ids and their authorizer', () => {
  const before = all(batonTemplate(), 'ApiGatewayV2::Route').map(({ id }) => id);
  const added = all(template, 'ApiGatewayV2::Route').filter(({ id }) => !before.includes(id));
  expect(
    added.map(({ id, RouteKey, AuthorizationType }) => `${AuthorizationType} ${RouteKey} ${id}`),
  ).toEqual(
    expect.arrayContaining([
      'CUSTOM GET /auth/methods ApiGETauthmethodsEDEF434F',
      'CUSTOM POST /auth/reauthenticate ApiPOSTauthreauthenticate32CAA0FF',
      'NONE POST /auth/login/totp ApiPOSTauthlogintotpB4F95D57',
      'CUSTOM POST /auth/reauthenticate/totp ApiPOSTauthreauthenticatetotp018D2985',
      'CUSTOM POST /auth/totp ApiPOSTauthtotp6177B05F',
      'CUSTOM POST /auth/totp/confirm ApiPOSTauthtotpconfirmA0736B70',
      'CUSTOM POST /auth/totp/recovery-codes ApiPOSTauthtotprecoverycodes358340F2',
      'CUSTOM DELETE /auth/totp ApiDELETEauthtotpCBF6926D',
      'NONE POST /auth/login/passkey/options ApiPOSTauthloginpasskeyoptionsD6AD8D74',
      'NONE POST /auth/login/passkey ApiPOSTauthloginpasskey363A9759',
      'CUSTOM POST /auth/reauthenticate/passkey/options ApiPOSTauthreauthenticatepasskeyoptionsB7730FC2',
      'CUSTOM POST /auth/reauthenticate/passkey ApiPOSTauthreauthenticatepasskey88FE57CA',
      'CUSTOM POST /auth/passkeys/options ApiPOSTauthpasskeysoptions4E36CEBC',
      'CUSTOM POST /auth/passkeys ApiPOSTauthpasskeys7786CF29',
      'CUSTOM PATCH /auth/passkeys/{id} ApiPATCHauthpasskeysid9AD4150B',
      'CUSTOM DELETE /auth/passkeys/{id} ApiDELETEauthpasskeysid29108275',
      'NONE GET /auth/providers ApiGETauthproviders13A0E652',
      'NONE GET /auth/providers/{name} ApiGETauthprovidersnameCEBE8F14',
      'NONE GET /auth/providers/{name}/callback ApiGETauthprovidersnamecallback68858884',
      'NONE POST /auth/providers/{name}/callback ApiPOSTauthprovidersnamecallback97CA9D91',
      'NONE POST /auth/login/provider ApiPOSTauthloginproviderA1517C55',
      'CUSTOM POST /auth/reauthenticate/provider ApiPOSTauthreauthenticateprovider4EAB59D2',
      'CUSTOM POST /auth/providers/{name}/link ApiPOSTauthprovidersnamelinkD93D3795',
      'CUSTOM DELETE /auth/providers/{name}/link ApiDELETEauthprovidersnamelink321CB9A1',
    ]),
  );
});

test('a preset gives the issuer, and signUp follows selfSignUp unless it is set', () => {
  const habits = {
    askForEmail: false,
    askForProfile: true,
    clientAuthMethod: 'client_secret_basic',
    idTokenAlgorithm: 'HS256',
  };
  const providers = {
    microsoft: CLIENT,
    work: { ...CLIENT, ...habits, issuer: 'https://id.example.com', signUp: false },
  };
  const settings = settingsOf(only(functionsOf(batonTemplate({ providers, selfSignUp: true }), 'providers')));
  expect(settings.providers).toMatchObject({
    microsoft: {
      issuer: 'https://login.microsoftonline.com/common/v2.0',
      signUp: true,
      secretArn: CLIENT.clientSecret,
    },
    work: { ...habits, issuer: 'https://id.example.com', signUp: false },
  });
  expect(settingsOf(only(functionsOf(template, 'providers'))).providers.google.signUp).toBe(false);
});

describe('behind CloudFront, providers send users back', () => {
  function publicUrlWith({ props, domainNames, isApart }) {
    const stack = new Stack(newApp(), 'Service');
    const google = {
      clientId: 'id',
      clientSecret: Secret.fromSecretCompleteArn(stack, 'Secret', CLIENT.clientSecret),
    };
    const service = new SessionService(stack, 'Auth', { providers: { google }, ...props });
    const site = isApart ? new Stack(stack.node.root, 'Site') : stack;
    const certificate =
      domainNames &&
      Certificate.fromCertificateArn(site, 'Certificate', DOMAIN.certificate.replace('eu-west', 'us-east'));
    service.serveFrom(
      new Distribution(site, 'Site', {
        defaultBehavior: { origin: new HttpOrigin('example.com') },
        domainNames,
        certificate,
      }),
    );
    const settings = settingsOf(only(functionsOf(Template.fromStack(stack), 'providers')));
    expect(settings).toMatchObject({
      clientIpHeader: 'cloudfront-viewer-address',
      providers: { google: {} },
    });
    return settings.signIn.publicUrl;
  }

  test.each([
    ['to the distribution', {}, /^https:\/\/<Site\w+.DomainName>$/],
    [
      'to its first alias',
      { domainNames: ['*.example.com', 'app.example.com'], isApart: true },
      /^https:\/\/app.example.com$/,
    ],
    [
      'to publicUrl',
      { props: { publicUrl: 'https://www.example.com/' }, isApart: true },
      /^https:\/\/www.example.com$/,
    ],
  ])('%s', (_where, setUp, expected) => expect(publicUrlWith(setUp)).toMatch(expected));

  test('or synth says that it needs to know where', () => {
    expect(() => publicUrlWith({ isApart: true })).toThrow(
      /Give it domainNames, or write its address as the service's publicUrl/,
    );
  });
});

test.each([
  [{ providers: { work: CLIENT } }, /^providers.work.issuer must be an https URL.*missing/],
  [{ providers: { work: { ...CLIENT, issuer: 'http://id.example.com' } } }, /issuer must be an https URL/],
  [
    { providers: { work: { ...CLIENT, issuer: 'https://a.example/.well-known/openid-configuration' } } },
    /no \/.well-known part/,
  ],
  [{ providers: { Google: CLIENT } }, /^Each name in providers must be .* not 'Google'/],
  [{ providers: { google: { ...CLIENT, clientSecret: 'hunter2' } } }, /^(?!.*hunter2).*complete ARN/],
  [{ providers: { google: { ...CLIENT, clientID: 'x' } } }, /Did you mean providers.google.clientId/],
  [
    { providers: { google: { ...CLIENT, idTokenAlgorithm: 'none' } } },
    /idTokenAlgorithm must be one of HS256/,
  ],
  [{ providers: { apple: CLIENT } }, /needs both teamId and keyId/],
  [{ passkeys: { rpId: 'https://example.com' } }, /^passkeys.rpId must be a domain name/],
  [{ passkeys: { rpId: 'cloudfront.net' } }, /^passkeys.rpId must be a domain name/],
  [{ passkeys: { rpId: 'example.com', origins: [] } }, /must hold an origin/],
  [{ passkeys: { rpId: 'example.com', origins: ['https://example.org'] } }, /outside rpId/],
  [
    { passkeys: { rpId: 'example.com', origins: ['android:apk-key-hash:FA:C6:17'] } },
    /base64url \(43 characters, not hex\)/,
  ],
  [{ totp: 'yes' }, /^totp must be true or false/],
  [{ totp: { issuer: 'A: B' } }, /no colon/],
  [{ stepUp: true, audience: 'a'.repeat(65) }, /audience must be at most 64/],
])('%j is refused with the fix', (settings, message) => {
  expect(() => batonStack(settings)).toThrow(message);
});

test('a client secret given as text is refused, and not shown', () => {
  const providers = { google: { clientId: 'id', clientSecret: 'hunter2' } };
  expect(() => new SessionService(new Stack(newApp(), 'Service'), 'Auth', { providers })).toThrow(
    /^(?!.*hunter2).*must be a secret in Secrets Manager/,
  );
});

test('a secret that Secrets Manager would not find by its name is refused', () => {
  const stack = new Stack(newApp(), 'Service');
  const serviceWith = (id, name) => () => {
    const clientSecret = Secret.fromSecretNameV2(stack, `${id}Secret`, name);
    return new SessionService(stack, id, { providers: { google: { clientId: 'id', clientSecret } } });
  };
  expect(serviceWith('One', 'shop-google')).toThrow(/Give it by Secret.fromSecretCompleteArn/);
  expect(serviceWith('Other', 'shop/google')).not.toThrow();
});
