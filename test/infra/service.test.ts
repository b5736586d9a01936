import { describe, expect, test } from 'vitest';
import { all, batonTemplate, DOMAIN, FULL_SETTINGS, flat, functionsOf, only, settingsOf } from './support.ts';

const plain = batonTemplate();
const full = batonTemplate(FULL_SETTINGS);
const API = only(all(plain, 'ApiGatewayV2::Api')).id;
const routesOf = (template) => all(template, 'ApiGatewayV2::Route');
const keysOf = (routes) => routes.map(({ RouteKey }) => RouteKey).sort();

describe('routes', () => {
  test('signup and the samples exist only when asked for', () => {
    expect(keysOf(routesOf(plain)).filter((key) => /signup|\/api\//.test(key))).toEqual([]);
    expect(keysOf(routesOf(batonTemplate({ selfSignUp: true })))).toContain('POST /auth/signup');
  });

  test.each([
    ['/api/me', undefined],
    ['/api/recent/me', 'recent'],
    ['/api/strict/me', 'strict'],
  ])('the sample %s has its own revocation mode', (path, revocation) => {
    for (const method of ['GET', 'POST']) {
      const route = only(routesOf(full).filter(({ RouteKey }) => RouteKey === `${method} ${path}`));
      const authorizer = all(full, 'ApiGatewayV2::Authorizer').find(
        ({ id }) => route.AuthorizerId === `<${id}>`,
      );
      const handler = all(full, 'Lambda::Function').find(({ id }) =>
        authorizer.AuthorizerUri.includes(`<${id}.`),
      );
      expect(settingsOf(handler).revocation).toBe(revocation);
    }
  });

  test('nothing in the stack can invoke the admin function', () => {
    const { id } = only(functionsOf(full, 'admin'));
    const callers = ['ApiGatewayV2::Integration', 'Lambda::Permission', 'Lambda::Url', 'IAM::Policy'];
    expect(JSON.stringify(callers.map((type) => all(full, type)))).not.toContain(id);
  });

  test('the gateway does CORS for the allowed origins, and for none by default', () => {
    expect(only(all(plain, 'ApiGatewayV2::Api')).CorsConfiguration).toBeUndefined();
    expect(only(all(full, 'ApiGatewayV2::Api')).CorsConfiguration).toMatchObject({
      AllowOrigins: ['https://app.example.com'],
      AllowCredentials: true,
      AllowMethods: ['DELETE', 'GET', 'HEAD', 'OPTIONS', 'PATCH', 'POST', 'PUT'],
      AllowHeaders: expect.arrayContaining(['authorization', 'content-type', 'idempotency-key']),
      ExposeHeaders: ['retry-after'],
    });
  });

  test.each([
    [['capacitor://localhost'], undefined],
    [['Capacitor://localhost/', 'https://example.com', 'chrome-extension://abc'], ['https://example.com']],
  ])(
    "an app's origin in %j counts for CSRF, and stays out of the gateway's CORS",
    (allowedOrigins, inCors) => {
      const template = batonTemplate({ allowedOrigins });
      expect(only(all(template, 'ApiGatewayV2::Api')).CorsConfiguration?.AllowOrigins).toEqual(inCors);
      for (const bundle of ['login', 'authorizer']) {
        expect(settingsOf(only(functionsOf(template, bundle))).allowedOrigins).toContain(
          'capacitor://localhost',
        );
      }
    },
  );

  test.each([
    'null',
    'file://',
    'file://localhost',
    'capacitor://*',
    'capacitor://localhost/app',
    'ws://example.com',
  ])('%s is no origin', (origin) =>
    expect(() => batonTemplate({ allowedOrigins: [origin] })).toThrow(/must be an origin/),
  );
});

describe('the stage', () => {
  const stage = only(all(full, 'ApiGatewayV2::Stage'));

  test('throttles every route, and waits for the routes and the first key', () => {
    expect(Object.keys(stage.RouteSettings).sort()).toEqual(keysOf(routesOf(full)));
    expect(stage.resource.DependsOn).toEqual(
      expect.arrayContaining(['FirstKey', ...routesOf(full).map(({ id }) => id)]),
    );
  });

  test("a login flood in which every call hangs holds under half of an account's 1,000 instances", () => {
    const { ThrottlingRateLimit, ThrottlingBurstLimit } = stage.RouteSettings['POST /auth/login'];
    expect(
      ThrottlingRateLimit * only(functionsOf(full, 'login')).Timeout + ThrottlingBurstLimit,
    ).toBeLessThan(500);
  });

  test('rateLimits changes the named throttles and leaves the rest', () => {
    const raised = only(
      all(batonTemplate({ rateLimits: { login: 80, refresh: 4000 } }), 'ApiGatewayV2::Stage'),
    );
    expect(raised.RouteSettings).toMatchObject({
      'POST /auth/login': { ThrottlingRateLimit: 80, ThrottlingBurstLimit: 160 },
      'POST /auth/password': { ThrottlingRateLimit: 80 },
      'POST /auth/refresh': { ThrottlingRateLimit: 4000, ThrottlingBurstLimit: 5000 },
      'POST /auth/logout': stage.RouteSettings['POST /auth/logout'],
    });
  });

  test('logs nothing that a client could put a token in', () => {
    expect(Object.values(JSON.parse(stage.AccessLogSettings.Format))).toEqual([
      '$context.requestId',
      '$context.identity.sourceIp',
      '$context.routeKey',
      '$context.status',
      '$context.responseLatency',
      '$context.error.responseType',
      '$context.authorizer.error',
    ]);
  });

  test("logs under /aws/vendedlogs/, so that the region's log policy does not grow", () => {
    const destination = all(full, 'Logs::LogGroup').find(
      ({ id }) => stage.AccessLogSettings.DestinationArn === `<${id}.Arn>`,
    );
    expect(destination.LogGroupName).toBe(`/aws/vendedlogs/baton/<${API}>`);
  });

  test.each([
    [{}, 2500, 1250, 100],
    [{ addedRoutes: 150 }, 150, 300, 100],
    [{ addedRoutes: 4000, other: 10 }, 4000, 5000, 10],
  ])("with rateLimits %j, a user's routes get %i a second", (rateLimits, rate, burst, ofLogout) => {
    expect(only(all(batonTemplate({ rateLimits }), 'ApiGatewayV2::Stage'))).toMatchObject({
      DefaultRouteSettings: { ThrottlingRateLimit: rate, ThrottlingBurstLimit: burst },
      RouteSettings: { 'POST /auth/logout': { ThrottlingRateLimit: ofLogout } },
    });
  });
});

describe('a custom domain', () => {
  const outputs = flat(full.toJSON().Outputs);

  test('becomes the URL, and changes neither the issuer nor where keys are fetched', () => {
    expect(outputs.ApiUrl.Value).toBe('https://auth.example.com');
    expect(outputs.Issuer.Value).toBe(`<${API}.ApiEndpoint>`);
    expect(settingsOf(only(functionsOf(full, 'authorizer')))).toMatchObject({
      issuer: `<${API}.ApiEndpoint>`,
      jwksUrl: `<${API}.ApiEndpoint>/.well-known/jwks.json`,
    });
    expect(only(all(full, 'ApiGatewayV2::Api')).DisableExecuteApiEndpoint).toBeFalsy();
  });

  test('is mapped once the stage exists, and gets a record in its zone', () => {
    const stage = only(all(full, 'ApiGatewayV2::Stage'));
    expect(only(all(full, 'ApiGatewayV2::ApiMapping')).resource.DependsOn).toContain(stage.id);
    expect(only(all(full, 'Route53::RecordSet'))).toMatchObject({
      Name: 'auth.example.com.',
      HostedZoneId: 'Z123',
    });
  });

  test('without a zone, an output says where to point the name', () => {
    const template = batonTemplate({ domain: DOMAIN });
    expect(all(template, 'Route53::RecordSet')).toEqual([]);
    expect(flat(template.toJSON().Outputs.DomainTarget.Value)).toMatch(/RegionalDomainName/);
  });
});
