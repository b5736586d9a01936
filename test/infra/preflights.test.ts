import { Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { HttpApi, HttpMethod, HttpNoneAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2';
import { expect, test } from 'vitest';
import { SessionAuthorizer } from '../../infra/index.ts';
import { backend } from './apis.ts';
import { all, functionsOf, newApp, twoStacks } from './support.ts';

const corsPreflight = { allowOrigins: ['https://app.example.com'] };
const openRoutesOf = (template) =>
  all(template, 'ApiGatewayV2::Route')
    .filter(({ AuthorizationType }) => AuthorizationType === 'NONE')
    .map(({ RouteKey }) => RouteKey);

function templateOf(apiProps, addRoutes) {
  const stack = new Stack(newApp());
  const defaultAuthorizer = new SessionAuthorizer(stack, 'Guard', { issuer: 'https://auth.example.com' });
  const api = new HttpApi(stack, 'Api', { defaultAuthorizer, ...apiProps });
  addRoutes((path, more) => api.addRoutes({ path, integration: backend(), ...more }));
  return Template.fromStack(stack);
}

test('each guarded route that would catch preflights gets an open OPTIONS route, and they share a function', () => {
  const template = templateOf({ corsPreflight, defaultIntegration: backend() }, (add) => {
    for (const path of ['/orders', '/orders/{id}', '/{rest+}']) add(path);
    add('/listed', { methods: [HttpMethod.GET] });
  });
  expect(openRoutesOf(template).sort()).toEqual([
    'OPTIONS /orders',
    'OPTIONS /orders/{id}',
    'OPTIONS /{proxy+}',
  ]);
  expect(functionsOf(template, 'preflight')).toHaveLength(1);
  // Lambda limits the size of a function's policy, and so the number of its permissions.
  const permissions = all(template, 'Lambda::Permission').filter(({ id }) => id.startsWith('BatonPreflight'));
  expect(permissions).toHaveLength(1);
});

test("a user's own OPTIONS route is left to do the job, though it is added later", () => {
  const template = templateOf({ corsPreflight }, (add) => {
    add('/orders/{id}');
    add('/orders/{order}', { methods: [HttpMethod.OPTIONS], authorizer: new HttpNoneAuthorizer() });
  });
  expect([openRoutesOf(template), functionsOf(template, 'preflight')]).toEqual([
    ['OPTIONS /orders/{order}'],
    [],
  ]);
});

test('an API with no CORS gains nothing', () => {
  const template = templateOf({}, (add) => add('/orders'));
  expect([openRoutesOf(template), functionsOf(template, 'preflight')]).toEqual([[], []]);
});

test('preflights also pass the native JWT authorizer', () => {
  const { service, stack } = twoStacks();
  const authorizer = SessionAuthorizer.nativeJwt(stack, 'Native', { service });
  new HttpApi(stack, 'Api', { corsPreflight }).addRoutes({
    path: '/orders',
    integration: backend(),
    authorizer,
  });
  expect(openRoutesOf(Template.fromStack(stack))).toEqual(['OPTIONS /orders']);
});
