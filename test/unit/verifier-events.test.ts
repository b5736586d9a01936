import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { requireSession } from '../../client/middy.ts';
import { createServerSessions } from '../../client/server.ts';
import { createVerifier } from '../../client/verify.ts';
import { useIssuer } from '../support/issuer.ts';
import { connectEvent, HTTP_EVENTS } from './gateway-events.ts';

const APP = 'https://app.example.com';
const ELSEWHERE = { origin: 'https://example.net' };
const CROSS_SITE = '403 cross_site_request';

const issuer = useIssuer();
const optionsWith = (allowedOrigins) => ({ issuer: issuer.url, audience: 'baton', allowedOrigins });
const cookie = async () => `theme=dark; __Host-baton-access=${await issuer.sign()}`;
const outcomeOf = (input, allowedOrigins = [APP]) =>
  createVerifier(optionsWith(allowedOrigins))
    .verify(input)
    .then(
      ({ userId }) => userId,
      ({ code, status }) => `${status} ${code}`,
    );

describe.each(Object.entries(HTTP_EVENTS))('an event of %s', (_kind, event) => {
  test('passes with the header or the cookie, and the header wins', async () => {
    const authorization = `Bearer ${await issuer.sign({ sub: 'bob' })}`;
    expect(await outcomeOf(event({ headers: { cookie: await cookie() } }))).toBe('alice');
    expect(await outcomeOf(event({ headers: { authorization, cookie: await cookie() } }))).toBe('bob');
    expect(await outcomeOf(event({ headers: { authorization: 'Bearer junk' } }))).toBe('401 invalid_token');
    expect(await outcomeOf(event())).toBe('401 missing_token');
  });

  test.each([
    ['GET', ELSEWHERE, 'alice'],
    ['POST', { origin: APP }, 'alice'],
    ['POST', { origin: 'https://api.example.com', host: 'api.example.com' }, 'alice'],
    ['POST', ELSEWHERE, CROSS_SITE],
    ['DELETE', { 'sec-fetch-site': 'same-site' }, CROSS_SITE],
    ['POST', { ...ELSEWHERE, method: 'GET', httpmethod: 'GET', 'x-http-method-override': 'GET' }, CROSS_SITE],
    [null, ELSEWHERE, CROSS_SITE],
  ])('by %s with a cookie and %j gives %s', async (method, headers, outcome) => {
    expect(await outcomeOf(event({ method, headers: { ...headers, cookie: await cookie() } }))).toBe(outcome);
  });

  test('takes no token from the URL, even if it claims to open a WebSocket', async () => {
    const query = { access_token: await issuer.sign(), eventType: 'CONNECT' };
    const headers = { upgrade: 'websocket', eventtype: 'CONNECT' };
    expect(await outcomeOf(event({ headers, query }))).toBe('401 missing_token');
  });
});

test('a REST event is read by all the values of a header, in any case', async () => {
  const event = HTTP_EVENTS.REST({ method: 'POST', headers: { cookie: 'last=1' } });
  event.multiValueHeaders = { COOKIE: [await cookie()], Cookie: ['last=1'] };
  expect(await outcomeOf(event)).toBe('alice');
  Object.assign(event.multiValueHeaders, { origin: [APP], Origin: [ELSEWHERE.origin] });
  expect(await outcomeOf(event)).toBe(CROSS_SITE);
});

test('a $connect event takes a token in the URL, and holds a cookie to the CSRF rule', async () => {
  const from = async (origin) => outcomeOf(connectEvent({ headers: { origin, cookie: await cookie() } }));
  expect([await from(APP), await from(ELSEWHERE.origin)]).toEqual(['alice', CROSS_SITE]);
  const event = connectEvent({ query: { access_token: await issuer.sign() } });
  expect(await outcomeOf(event)).toBe('alice');
  event.requestContext.eventType = 'MESSAGE';
  expect(await outcomeOf(event)).toBe('401 missing_token');
});

test.each([
  ['Node', (headers) => ({ method: 'POST', headers })],
  ['the Fetch API', (headers) => new Request(APP, { method: 'POST', headers })],
])("a request of %s is not read as an event, whatever of an event's it carries", async (_kind, request) => {
  const fields = {
    httpMethod: 'GET',
    requestContext: { http: { method: 'GET' }, eventType: 'CONNECT' },
    multiValueHeaders: { origin: [APP] },
    cookies: [`__Host-baton-access=${await issuer.sign()}`],
    queryStringParameters: { access_token: await issuer.sign() },
  };
  const outcomeWith = (headers) => outcomeOf(Object.assign(request(headers), fields));
  expect(await outcomeWith({ ...ELSEWHERE, cookie: await cookie() })).toBe(CROSS_SITE);
  expect(await outcomeWith({})).toBe('401 missing_token');
});

describe('allowedOrigins', () => {
  const ENTRIES = [createVerifier, createServerSessions, requireSession];
  const postFrom = async (origin) => ({
    method: 'POST',
    headers: { origin, 'sec-fetch-site': 'cross-site', cookie: await cookie() },
  });

  test.each([
    ['capacitor://localhost', 'capacitor://localhost'],
    ['Ionic://localhost/', 'ionic://localhost'],
    ['chrome-extension://abcdefghijklmnop', 'chrome-extension://abcdefghijklmnop'],
  ])('takes %s, and admits only that app', async (listed, sent) => {
    for (const create of ENTRIES) expect(() => create(optionsWith([listed]))).not.toThrow();
    expect(await outcomeOf(await postFrom(sent), [listed])).toBe('alice');
    for (const other of ['null', `${sent}x`, 'https://localhost']) {
      expect(await outcomeOf(await postFrom(other), [listed])).toBe(CROSS_SITE);
    }
  });

  test("counts an app's origin in the server helper too", async () => {
    const sessions = createServerSessions(optionsWith(['capacitor://localhost']));
    const statusFrom = async (origin) => {
      const request = new Request(APP, { method: 'POST', headers: { origin } });
      return (await sessions.handle(request, () => new Response())).status;
    };
    expect([await statusFrom('capacitor://localhost'), await statusFrom('null')]).toEqual([200, 403]);
  });

  test.each([
    'null',
    null,
    'file://',
    'file://localhost',
    'FILE:///a.html',
    'data:,a',
    'localhost:3000',
    'ionic://*',
  ])('refuses %j', (origin) => {
    for (const create of ENTRIES) expect(() => create(optionsWith([origin]))).toThrow(/allowedOrigins must/);
  });

  test('with a wildcard makes createVerifier warn once, and the other entries throw', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const origins = ['https://*.preview.example.com', APP];
    const advice = /https:\/\/\*\.preview\.example\.com\. List each origin in full/;
    expect(await outcomeOf(await postFrom('https://a.preview.example.com'), origins)).toBe(CROSS_SITE);
    expect(await outcomeOf(await postFrom(APP), origins)).toBe('alice');
    expect(await outcomeOf(await postFrom(APP), [`${APP}/*`])).toBe('alice');
    expect(warn.mock.calls).toEqual([[expect.stringMatching(advice)]]);
    for (const create of ENTRIES.slice(1)) expect(() => create(optionsWith(origins))).toThrow(advice);
  });
});
