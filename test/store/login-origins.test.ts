import { expect, test } from 'vitest';
import { logIn } from '../support/guesses.ts';
import { useService } from '../support/service-fixture.ts';

const service = useService({ allowedOrigins: ['https://app.example.com'] });

const PAGE = { origin: 'https://other.example', 'sec-fetch-site': 'cross-site' };
const as = (type, headers = PAGE) => ({ ...headers, 'content-type': type });

test.each([
  ['no content type', PAGE],
  ['text', as('text/plain;charset=UTF-8')],
  ['a form', as('application/x-www-form-urlencoded')],
  ['a multipart form', as('multipart/form-data; boundary=x')],
  ['text dressed up as JSON', as(' Text/Plain ; application/json')],
  ['a hidden origin', as('text/plain', { origin: 'null', 'sec-fetch-site': 'cross-site' })],
  ['no origin but a site', as('text/plain', { 'sec-fetch-site': 'same-site' })],
  ['plain HTTP in an old browser', as('text/plain', { origin: 'http://other.example' })],
])("an unlisted page's login or signup with %s gets 403 and touches no counter", async (_name, headers) => {
  const calls = await service.tableCallsOf(async () => {
    for (const route of ['POST /auth/login', 'POST /auth/signup']) {
      for (const transport of ['bearer', 'cookie', 'hybrid']) {
        const { status, body } = await logIn(service, 'visitor', { route, transport, headers });
        expect([status, body.error]).toEqual([403, 'cross_site_request']);
      }
    }
  });
  expect(calls).toEqual([]);
});

test.each([
  ['a native app', as('text/plain', {})],
  ['Capacitor on iOS', as('application/json', { ...PAGE, origin: 'capacitor://localhost' })],
  ['a web view that sends JSON', as('application/json; charset=utf-8', { origin: 'https://localhost' })],
  ['an extension', as('text/plain', { ...PAGE, origin: 'chrome-extension://abcdefgh' })],
  ['an extension that hides its origin', as('text/plain', { origin: 'null', 'sec-fetch-site': 'none' })],
  ['a listed page', as('text/plain', { ...PAGE, origin: 'https://app.example.com' })],
  ["the service's own page", as('text/plain', { ...PAGE, 'sec-fetch-site': 'same-origin' })],
])('a bearer login from %s works', async (_name, headers) => {
  const { username } = await service.newUser();
  expect((await logIn(service, username, { headers })).status).toBe(200);
});
