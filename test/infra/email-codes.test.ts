import { expect, test } from 'vitest';
import { EMAIL } from '../support/mail.ts';
import { ARNS, all, batonTemplate, functionsOf, only, settingsOf, statementsOf } from './support.ts';

const templateWith = (email, settings = {}) => batonTemplate({ email: { ...EMAIL, ...email }, ...settings });
const routesOf = (template) => all(template, 'ApiGatewayV2::Route');
const byLink = templateWith({});

function addedRoutes(template) {
  const before = routesOf(byLink).map(({ id }) => id);
  return routesOf(template).filter(({ id, RouteKey }) => !before.includes(id) && /email/.test(RouteKey));
}

test.each([
  [{}, {}, { required: false }],
  [{ verifyBy: 'link', required: true, signInByCode: false }, {}, { required: true }],
  [{ verifyBy: 'code' }, {}, { required: true, verifyByCode: true }],
  [{ verifyBy: 'code', required: true }, {}, { required: true, verifyByCode: true }],
  [{ signInByCode: true }, {}, { required: false, signInByCode: { signUp: false } }],
  [{ signInByCode: true }, { selfSignUp: true }, { required: false, signInByCode: { signUp: true } }],
])('email %j with %j reaches the functions as %j', (email, others, expected) => {
  const template = templateWith(email, others);
  for (const bundle of ['login', 'email']) {
    const settings = settingsOf(only(functionsOf(template, bundle)));
    expect(settings.email).toEqual({ mailerArn: expect.any(String), ...expected });
    expect('signIn' in settings).toBe(email.signInByCode === true);
  }
  expect(functionsOf(template, 'step-up')).toHaveLength(email.signInByCode ? 1 : 0);
});

test.each([
  [{ verifyBy: 'code', required: false }, /email.required can't be false. Remove email.required/],
  [{ verifyBy: 'otp' }, /email.verifyBy must be one of link, code, not 'otp'/],
  [{ signInByCode: 'yes' }, /email.signInByCode must be true or false/],
])('email %j is refused', (email, message) => {
  expect(() => templateWith(email)).toThrow(message);
});

test('proof by a code adds only the route that takes the code', () => {
  const added = addedRoutes(templateWith({ verifyBy: 'code' }));
  expect(added.map(({ RouteKey }) => RouteKey)).toEqual(['POST /auth/email/code']);
});

test('the routes for codes keep their logical ids, and are throttled like a login', () => {
  const template = templateWith({ signInByCode: true }, { rateLimits: { login: 7 } });
  const added = addedRoutes(template);
  expect(
    added.map(({ id, RouteKey, AuthorizationType }) => `${AuthorizationType} ${RouteKey} ${id}`),
  ).toEqual(
    expect.arrayContaining([
      'NONE POST /auth/email/code ApiPOSTauthemailcode5A544599',
      'NONE POST /auth/login/email ApiPOSTauthloginemail266D86B3',
      'CUSTOM POST /auth/reauthenticate/email ApiPOSTauthreauthenticateemailCD9C7867',
    ]),
  );
  const { RouteSettings } = only(all(template, 'ApiGatewayV2::Stage'));
  for (const { RouteKey, Target } of added) {
    expect(RouteSettings[RouteKey].ThrottlingRateLimit).toBe(7);
    const integration = all(template, 'ApiGatewayV2::Integration').find(({ id }) => Target.includes(id));
    expect(integration.IntegrationUri).toBe(`<${only(functionsOf(template, 'email')).id}.Arn>`);
  }
});

const grantsOf = (template, bundle) =>
  statementsOf(template, only(functionsOf(template, bundle))).flatMap(({ Action, Resource }) =>
    [Action].flat().flatMap((action) => [Resource].flat().map((arn) => `${action} ${arn}`)),
  );

test.each([{ verifyBy: 'code' }, { signInByCode: true }])(
  'with %j, the email function may do what login may, and query the table',
  (email) => {
    const template = templateWith(email, { signInHook: ARNS.signInHook, eventBus: ARNS.eventBus });
    expect(new Set(grantsOf(template, 'email'))).toEqual(
      new Set([...grantsOf(template, 'login'), 'dynamodb:Query <TableCD117FA1.Arn>']),
    );
  },
);

test('step-up may call the hook', () => {
  const template = batonTemplate({ stepUp: true, signInHook: ARNS.signInHook });
  expect(grantsOf(template, 'step-up')).toContain(`lambda:InvokeFunction ${ARNS.signInHook}`);
});
