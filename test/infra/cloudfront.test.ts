import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Annotations, Duration, Stack, Validations } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { HttpRoute, HttpRouteKey } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpUrlIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { Distribution } from 'aws-cdk-lib/aws-cloudfront';
import { HttpOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { HostedZone } from 'aws-cdk-lib/aws-route53';
import { CfnQueue } from 'aws-cdk-lib/aws-sqs';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { SessionService } from '../../infra/index.ts';
import { runExample } from '../support/cloudfront/examples.ts';
import { all, DOMAIN, flat, functionsOf, newApp, only, settingsOf, statementsOf } from './support.ts';

const OWN = ['/auth/*', '/.well-known/jwks.json', '/.well-known/openid-configuration'];
const IRELAND = { account: '111111111111', region: 'eu-west-1' };
const backend = () => new HttpUrlIntegration('Backend', 'https://backend.example.com');
const origin = new HttpOrigin('files.example.com');

const newDistribution = (stack, props = {}, id = 'Site') =>
  new Distribution(stack, id, { defaultBehavior: { origin }, ...props });

/** A distribution, and then a service. `props` may be a function of the distribution. */
function newSite({ props = {}, site = {}, stacks = 1, app = newApp(), env = undefined } = {}) {
  const siteStack = new Stack(app, 'Shop', { env });
  const distribution = newDistribution(siteStack, typeof site === 'function' ? site(siteStack) : site);
  const stack = stacks === 1 ? siteStack : new Stack(app, 'Service');
  const service = new SessionService(
    stack,
    'Auth',
    typeof props === 'function' ? props(distribution) : props,
  );
  return { app, stack, siteStack, distribution, service };
}

const configOf = (distribution) =>
  flat(Stack.of(distribution).resolve(distribution.node.defaultChild.distributionConfig));
const patternsOf = (distribution) => configOf(distribution).cacheBehaviors.map((it) => it.pathPattern);
const addressOf = (distribution) => `https://${distribution.distributionDomainName}`;

describe('the template', () => {
  test('has nothing of this without serveFrom', () => {
    expect(JSON.stringify(Template.fromStack(newSite().stack))).not.toMatch(/proxy.?secret|viewer-address/i);
  });

  test('gives the secret to CloudFront by reference, and only its hash to the functions', () => {
    // Reading the template also checks it for cycles.
    const { stack, service, distribution } = newSite({ props: (site) => ({ issuer: addressOf(site) }) });
    service.serveFrom(distribution, { paths: ['/api/*'] });
    const second = newDistribution(stack, {}, 'Admin');
    service.serveFrom(second);
    const template = Template.fromStack(stack);

    const secret = only(all(template, 'SecretsManager::Secret').filter((it) => it.GenerateSecretString));
    for (const { origins, cacheBehaviors } of [distribution, second].map(configOf)) {
      for (const { pathPattern, targetOriginId, viewerProtocolPolicy } of cacheBehaviors) {
        const target = origins.find(({ id }) => id === targetOriginId);
        const headerValue = `{{resolve:secretsmanager:<${secret.id}>:SecretString:::}}`;
        expect(target.originCustomHeaders).toEqual(
          OWN.includes(pathPattern) ? [{ headerName: 'X-Baton-Proxy-Secret', headerValue }] : undefined,
        );
        expect(viewerProtocolPolicy).toBe('https-only');
        expect(target.customOriginConfig.originProtocolPolicy).toBe('https-only');
      }
    }
    for (const bundle of ['login', 'refresh', 'logout', 'account']) {
      const fn = only(functionsOf(template, bundle));
      expect(settingsOf(fn).proxySecretSha256).toMatch(/^<AuthProxySecretHash\w+\.Sha256>$/);
      expect(JSON.stringify(statementsOf(template, fn))).not.toContain(secret.id);
    }
    expect(statementsOf(template, only(functionsOf(template, 'proxy-secret')))).toEqual([
      { Effect: 'Allow', Action: 'secretsmanager:GetSecretValue', Resource: `<${secret.id}>` },
    ]);
  });

  test("imports the secret's ARN into a second stack, though the app prefers weak references", () => {
    const { stack, siteStack, service, distribution } = newSite({ stacks: 2 });
    service.serveFrom(distribution);
    const { resource } = only(all(Template.fromStack(siteStack), 'CloudFront::Distribution'));
    expect(JSON.stringify(resource)).toContain('"{{resolve:secretsmanager:",{"Fn::ImportValue":"Service:');
    expect([siteStack.dependencies, stack.dependencies]).toEqual([[stack], []]);
  });
});

describe('paths', () => {
  test.each([
    [
      ['/orders', '/orders/*'],
      ['/orders', '/orders/*'],
    ],
    [['api/*', '/api/*', ' /api/* ', '/api/v?/*'], ['/api/*']],
    [
      ['/v?', '/v*', '/v?'],
      ['/v?', '/v*'],
    ],
    [['/auth/*', '/auth/mine', '/.well-known/jwks.json'], []],
  ])('%j add behaviours for %j, however often they are given', (paths, patterns) => {
    const { service, distribution } = newSite();
    service.serveFrom(distribution, { paths });
    service.serveFrom(distribution, { paths });
    expect(patternsOf(distribution)).toEqual([...OWN, ...patterns]);
  });

  const { service, distribution } = newSite();
  test.each([
    [
      { paths: ['/notes/{id}'] },
      "paths[0] must be a CloudFront path pattern such as '/notes/*', not '/notes/{id}'.",
    ],
    [
      { paths: ['/a', '/notes/:id/tags'] },
      "paths[1] must be a CloudFront path pattern such as '/notes/*/tags'",
    ],
    [{ paths: ['/orders/'] }, "such as '/orders/*', not '/orders/'."],
    ...['/*', '*', '/', '', '/{proxy+}'].map((path) => [{ paths: [path] }, 'must be a part of the site']),
    ...[
      'GET /orders',
      'https://example.com/api/*',
      '/a?b=c',
      '/a'.repeat(128),
      7,
      addressOf(distribution),
    ].map((path) => [{ paths: [path] }, "must be a CloudFront path pattern such as '/api/*', not "]),
    [{ paths: '/api/*' }, 'paths must be a list in square brackets'],
    [{ path: ['/api/*'] }, "Unknown setting 'path'. Did you mean paths?"],
    [['/api/*'], "The options of serveFrom must be an object such as { paths: ['/api/*'] }"],
  ])('%j is refused', (options, message) => {
    expect(() => service.serveFrom(distribution, options)).toThrow(message);
    expect(configOf(distribution).cacheBehaviors).toBeUndefined();
  });
});

describe('serveFrom names the fix, in one line, for', () => {
  test.each([
    [
      'a header of your own',
      { props: { clientIpHeader: 'x-forwarded-for' } },
      /Remove them from the service/,
    ],
    ['another region', { stacks: 2, env: IRELAND }, /eu-west-1\. Give both stacks one env/],
    [
      'its own address in allowedOrigins',
      { props: (site) => ({ allowedOrigins: [addressOf(site)] }) },
      /allowedOrigins makes a cycle.* as text/,
    ],
    [
      'its own address as issuer, across stacks',
      { stacks: 2, props: (site) => ({ issuer: addressOf(site) }) },
      /issuer makes a cycle.* one stack/,
    ],
  ])('%s', (_name, setUp, message) => {
    const { service, distribution } = newSite(setUp);
    expect(() => service.serveFrom(distribution)).toThrow(new RegExp(`^.*${message.source}.*$`));
  });

  test('an imported distribution', () => {
    const { stack, service } = newSite();
    const attributes = { distributionId: 'E123', domainName: 'd123.cloudfront.net' };
    const imported = Distribution.fromDistributionAttributes(stack, 'Imported', attributes);
    expect(() => service.serveFrom(imported)).toThrow(/must be a CDK Distribution that this app creates/);
  });
});

describe('warnings', () => {
  /** Routes are added last, and in the site's stack, so they must be found at synth. */
  function warningsOf({ paths, routes = [], after = () => {}, ...setUp }) {
    const site = newSite(setUp);
    site.service.serveFrom(site.distribution, { paths });
    for (const path of routes) {
      new HttpRoute(site.siteStack, path, {
        httpApi: site.service.api,
        routeKey: path === '$default' ? HttpRouteKey.DEFAULT : HttpRouteKey.with(path),
        integration: backend(),
      });
    }
    after(site);
    site.app.synth();
    return site.service.node.metadata
      .filter(({ type }) => type === 'aws:cdk:warning')
      .map(({ data }) => data);
  }
  const behaviours = (...patterns) => ({
    additionalBehaviors: Object.fromEntries(patterns.map((pattern) => [pattern, { origin }])),
  });
  const atShop = (stack) => ({
    domainNames: ['shop.example.com'],
    certificate: Certificate.fromCertificateArn(
      stack,
      'Tls',
      DOMAIN.certificate.replace('eu-west', 'us-east'),
    ),
  });
  const page = (httpStatus) => ({ httpStatus, responseHttpStatus: 200, responsePagePath: '/index.html' });

  test.each([
    [
      'an error page',
      { site: { errorResponses: [page(403), page(404)] } },
      /API's 403 and 404 with a page.*:errorPages/,
    ],
    [
      'an earlier *.json',
      { site: behaviours('*.json') },
      /jwks.json to the API.* for \*\.json already.*:shadowedRoutes/,
    ],
    [
      'a behaviour for /auth/* made by hand',
      { site: behaviours('/auth/*') },
      /\/auth\/login to the API.*:shadowedRoutes/,
    ],
    ['a wider behaviour', { site: behaviours('/a*'), paths: ['/api/*'] }, /for \/a\* already/],
    [
      'a route that no path matches',
      { stacks: 2, paths: ['/notes'], routes: ['/notes', '/notes/{id}'] },
      /for \/notes\/\{id\} to the site.* Add '\/notes\/\*' to.*:unservedRoutes/,
    ],
    [
      'a route that would get the proxy secret',
      { stacks: 2, paths: ['/auth/profile'], routes: ['/auth/profile'] },
      /proxy secret to \/auth\/profile, as.*:routesUnderAuth/,
    ],
    [
      'an allowed origin on another site',
      { site: atShop, props: { allowedOrigins: ['https://other.example'] } },
      /:cookiesBlocked/,
    ],
  ])('synth warns of %s', (_name, setUp, message) => {
    expect(warningsOf(setUp)).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    [
      'behaviours and error settings that leave the API alone',
      {
        site: {
          ...behaviours('*.js', '/api/images/*', '/feed'),
          errorResponses: [{ httpStatus: 404, ttl: Duration.minutes(1) }],
        },
        paths: ['/api/*', '/files/public/*'],
        routes: ['/api/notes/{id}', '/files/{path+}', '/feed', '/{proxy+}', '$default'],
        after: ({ distribution }) => distribution.addBehavior('*.json', origin),
      },
    ],
    [
      'a route that another distribution serves',
      {
        routes: ['/admin'],
        after: ({ stack, service }) =>
          service.serveFrom(newDistribution(stack, {}, 'Admin'), { paths: ['/admin'] }),
      },
    ],
    [
      "cookie settings that suit the distribution's domain",
      { site: atShop, props: { allowedOrigins: ['https://shop.example.com'], cookieDomain: 'example.com' } },
    ],
    [
      'what was acknowledged',
      {
        routes: ['/webhook'],
        after: ({ service }) => Annotations.of(service).acknowledgeWarning('baton-auth:unservedRoutes'),
      },
    ],
  ])('synth is quiet about %s', (_name, setUp) => {
    expect(warningsOf(setUp)).toEqual([]);
  });
});

test.each([
  ['Host on other origins', 'cookieDomain'],
  ['Another site', 'crossSiteCookies'],
])('the example "%s" synthesizes with no warning', (heading, setting) => {
  const stack = new Stack(newApp(), 'Shop');
  runExample(heading, {
    stack,
    certificate: Certificate.fromCertificateArn(stack, 'Tls', DOMAIN.certificate),
    hostedZone: HostedZone.fromHostedZoneAttributes(stack, 'Zone', {
      hostedZoneId: 'Z1',
      zoneName: 'example.com',
    }),
  });
  expect(settingsOf(only(functionsOf(Template.fromStack(stack), 'login')))[setting]).toBeTruthy();
  expect(stack.node.findChild('Auth').node.metadata.map(({ type }) => type)).not.toContain('aws:cdk:warning');
});

test("the manual's site and web ACL, and a site in two stacks, add no finding", () => {
  vi.stubEnv('CDK_VALIDATION', undefined);
  onTestFinished(() => vi.stubEnv('CDK_VALIDATION', 'false'));
  const app = newApp();
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  const stack = new Stack(app, 'Manual', { env: IRELAND });
  const { distribution } = runExample('Host on CloudFront', { stack, integration: backend() });
  runExample("Limit each caller's rate", { app, stack, distribution });
  const service = new SessionService(new Stack(app, 'Service'), 'Auth');
  service.serveFrom(newDistribution(new Stack(app, 'Shop')), { paths: ['/api/*'] });
  // Proves that CDK's own rules ran too.
  new CfnQueue(new Stack(app, 'Control'), 'Queue', { delaySeconds: 99_999 });

  expect(() => app.synth()).toThrow(/AwsSolutions-CFR3/);
  const read = (file) => JSON.parse(readFileSync(join(app.outdir, file), 'utf8'));
  const findings = read('validation-report.json').pluginReports.flatMap(({ violations }) =>
    violations.flatMap(({ ruleName, violatingConstructs }) =>
      violatingConstructs.map(({ constructPath }) => `${constructPath} ${ruleName}`),
    ),
  );
  // The user's own choices: logs, a country list, a certificate and a web ACL.
  const usersOwn = /^\w+\/(Site\/.*CFR[1-4]|SiteFiles\/.*S1)$/;
  const others = findings.filter(
    (finding) => !usersOwn.test(finding) && !/^Control.*AwsSolutions/.test(finding),
  );
  expect(others).toEqual([expect.stringMatching(/^Control\/Queue/)]);
  expect(JSON.stringify(read('Manual.template.json'))).toMatch(
    /"WebACLId":\{"Fn::GetStackOutput".*"us-east-1"/,
  );
});
