import { NestedStack, Stack } from 'aws-cdk-lib';
import { Annotations, Template } from 'aws-cdk-lib/assertions';
import { Role } from 'aws-cdk-lib/aws-iam';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { describe, expect, test } from 'vitest';
import { SessionService } from '../../infra/index.ts';
import { APP_URL } from '../support/mail.ts';
import { all, functionsOf, newApp, only, settingsOf, statementsOf } from './support.ts';

const ownFunction = (scope, id) =>
  new LambdaFunction(scope, id, {
    code: Code.fromInline('//'),
    handler: 'a.b',
    runtime: Runtime.NODEJS_24_X,
  });

/** A service whose hook, sender and authenticator each hold the full admin function and a limited one. */
function addService(stack) {
  const own = ['Hook', 'Sender', 'Directory'].map((id) => ownFunction(stack, id));
  const [signInHook, sender, authenticator] = own;
  const email = { appUrl: APP_URL, sender };
  const service = new SessionService(stack, 'Auth', { signInHook, authenticator, email, totp: true });
  const limited = service.limitedAdmin('Wide', { actions: ['startSession', 'recoverUser', 'revokeKeys'] });
  for (const handler of own) {
    service.grantAdmin(handler);
    limited.grantInvoke(handler);
    handler.addEnvironment('ADMIN', service.adminFunction.functionArn);
    handler.addEnvironment('LIMITED', limited.functionArn);
  }
  return service;
}

const app = newApp();
const [home, shop] = ['Home', 'Shop'].map((id) => new Stack(app, id));
const service = addService(home);
const nested = new NestedStack(shop, 'Inner');
addService(nested);
const reader = service.limitedAdmin('Login', { actions: ['listUsers', 'findUser', 'listUsers'] });
const backend = ownFunction(shop, 'Backend');
reader.grantInvoke(backend);
backend.addEnvironment('ADMIN', reader.functionArn);
const [template, ofShop, ofNested] = [home, shop, nested].map((stack) =>
  Template.fromStack(stack, { skipCyclicalDependenciesCheck: true }),
);
const adminWith = (id) =>
  only(functionsOf(template, 'admin').filter((fn) => settingsOf(fn).limited?.id === id));

/** All that CloudFormation must make before a resource. */
function awaitedBy(within, id, found = new Set()) {
  const { Resources } = within.toJSON();
  const { Properties = {}, DependsOn = [] } = Resources[id];
  const referred = JSON.stringify(Properties).matchAll(/"(?:Ref":|Fn::GetAtt":\[)"(\w+)"/g);
  for (const other of [...DependsOn, ...Array.from(referred, ([, name]) => name)]) {
    if (other in Resources && !found.has(other)) awaitedBy(within, other, found.add(other));
  }
  return found;
}

describe('limitedAdmin', () => {
  test('one that reads users has nothing but the table', () => {
    const grants = statementsOf(template, adminWith('Login')).flatMap(({ Action }) => Action);
    expect([...new Set(grants)].sort()).toEqual(
      ['GetItem', 'Query', 'Scan', 'UpdateItem'].map((action) => `dynamodb:${action}`),
    );
    expect(settingsOf(adminWith('Login')).limited.actions).toEqual(['findUser', 'listUsers']);
  });

  test('only one that revokes keys may write their public copy', () => {
    const { Statement } = only(all(template, 'S3::BucketPolicy')).PolicyDocument;
    const writers = Statement.flatMap(({ Condition }) => Condition.ArnNotEquals?.['aws:PrincipalArn'] ?? []);
    expect([undefined, 'Wide', 'Login'].map((id) => writers.includes(adminWith(id).Role))).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("a caller in another stack adds nothing to the service's", () => {
    expect([home.dependencies, shop.dependencies].map((stacks) => stacks.map(String))).toEqual([
      [],
      ['Home'],
    ]);
    expect(JSON.stringify(only(all(ofShop, 'IAM::Policy')).PolicyDocument)).toMatch(/LimitedAdminLogin/);
  });

  test('its ARN is an output, which the command does not take for a service', () => {
    const described = Object.entries(template.toJSON().Outputs).filter(([, { Description }]) => Description);
    const names = described.map(([name]) => name);
    expect(names.filter((name) => name.includes('InvokeArn'))).toHaveLength(2);
    expect(names.filter((name) => name.includes('AdminFunctionArn'))).toHaveLength(1);
  });

  test.each([
    [{ actions: [] }, /at least one admin action/],
    [{ actions: 'findUser' }, /must be a list/],
    [undefined, /but it is missing/],
    [
      { actions: ['findUser', 'findUsers'] },
      /"findUsers", which is no admin action. Did you mean "findUser"\?/,
    ],
    [{ actions: ['*'] }, /The actions are startSession, /],
    [{ actions: ['constructor'] }, /no admin action/],
    [{ actions: ['exportUsers'] }, /use grantExport/],
  ])('%j is refused at synth', (options, message) => {
    expect(() => service.limitedAdmin('Wrong', options)).toThrow(message);
  });
});

describe('a hook, a sender and an authenticator with admin rights', () => {
  test.each([
    ['a stack', template],
    ['a nested stack', ofNested],
  ])('make no circle in %s', (_where, within) => {
    const ids = Object.keys(within.toJSON().Resources);
    expect(ids.filter((id) => awaitedBy(within, id).has(id))).toEqual([]);
    const hook = ids.find((id) => /^Hook[0-9A-F]{8}$/.test(id));
    // The id that the admin function was released with.
    expect([...awaitedBy(within, hook)]).toContain('AuthAdminFunction7636E8E0');
  });

  test("are found in parameters that bear the table's name", () => {
    const table = `<${only(all(template, 'DynamoDB::Table')).id}>`;
    expect(all(template, 'SSM::Parameter').map(({ Name, Value }) => [Name, Value])).toEqual([
      [`/baton/${table}/SignInHook`, expect.stringMatching(/^<Hook\w+\.Arn>$/)],
      [`/baton/${table}/Mailer`, expect.stringMatching(/^<AuthMailerFunction\w+\.Arn>$/)],
    ]);
  });

  test("the admin function waits for every grant but those two, which stay in its role's own policy", () => {
    const admin = adminWith(undefined);
    const policies = all(template, 'IAM::Policy').filter(({ Roles }) =>
      Roles.includes(admin.Role.replace('.Arn', '')),
    );
    const actionsIn = (policy) => policy.PolicyDocument.Statement.flatMap(({ Action }) => Action).sort();
    const first = only(policies.filter(({ id }) => awaitedBy(template, admin.id).has(id)));
    const whole = only(policies.filter(({ id }) => id.includes('DefaultPolicy')));
    expect(actionsIn(first)).toContain('ssm:GetParameter');
    expect(new Set(actionsIn(whole))).toEqual(new Set([...actionsIn(first), 'lambda:InvokeFunction']));
  });

  test.each([
    ['nothing', () => {}, []],
    ['a grant', (own, admin) => admin.grantInvoke(own), ['SignInHook']],
    ['a variable', (own, admin) => own.addEnvironment('ADMIN', admin.functionName), ['SignInHook']],
  ])('get a parameter only if they refer to an admin function: %s', (_by, refer, names) => {
    const stack = new Stack(newApp(), 'Home');
    const [hook, sender] = ['Hook', 'Sender'].map((id) => ownFunction(stack, id));
    const props = { signInHook: hook.addAlias('live'), email: { appUrl: APP_URL, sender } };
    refer(hook, new SessionService(stack, 'Auth', props).adminFunction);
    const within = Template.fromStack(stack);
    expect(all(within, 'SSM::Parameter').map(({ Name }) => Name.split('/').at(-1))).toEqual(names);
    expect(JSON.stringify(within.toJSON()).includes('ssm:GetParameter')).toBe(names.length > 0);
  });

  test("leave the template as it is in a second synth, which CDK's `Annotations` makes", () => {
    const stack = new Stack(newApp(), 'Home');
    addService(stack);
    const first = Template.fromStack(stack).toJSON();
    Annotations.fromStack(stack);
    expect(Template.fromStack(stack).toJSON()).toEqual(first);
  });

  test('add no policy to an app whose roles are made elsewhere', () => {
    const stack = new Stack(newApp(), 'Home');
    const roles = home.node.findAll().filter(Role.isRole);
    const usePrecreatedRoles = Object.fromEntries(roles.map(({ node }) => [node.path, 'precreated']));
    Role.customizeRoles(stack, { usePrecreatedRoles });
    addService(stack);
    expect(all(Template.fromStack(stack), 'IAM::Policy')).toEqual([]);
  });
});
