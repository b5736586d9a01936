import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { API, never, signedIn } from './client-script.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const ORDERS = `${API}/orders`;
const REFRESH = '/auth/refresh';
const POST = { method: 'POST', body: 'one order' };
const FORBIDDEN = '{"message":"Forbidden"}';
const CRASHED = '{"message":"Internal Server Error"}';
const REST_DENIAL = 'User is not authorized to access this resource';

const json = (status, body, headers?) => () =>
  new Response(body, { status, headers: { 'content-type': 'application/json', ...headers } });
const hidden = () => Promise.reject(new TypeError('Failed to fetch'));
const [unauthorized, forbidden, crashed] = [json(401, '{}'), json(403, FORBIDDEN), json(500, CRASHED)];
const AMBIGUOUS = [
  [403, forbidden],
  [500, crashed],
  ['TypeError', hidden],
];

const tokenOf = (request) => request.headers.get('authorization').slice('Bearer '.length);
const refusing = (tokens, refusal) => (request) =>
  tokens.includes(tokenOf(request)) ? refusal() : new Response('ok');

/** `call` gives the status, or the error's code or name. `counts` gives the requests and refreshes so far. */
async function clientFacing(answer) {
  const script = await signedIn();
  script.routes['/orders'] = answer;
  const call = (init?, url = ORDERS) =>
    script.auth.fetch(url, init).then(
      ({ status }) => status,
      (error) => (error.name === 'SessionError' ? error.code : error.name),
    );
  const counts = () => [script.sent('/orders').length, script.sent(REFRESH).length];
  return { ...script, call, counts };
}

describe("the gateway's 403", () => {
  test.each([
    FORBIDDEN,
    `{"Message":"${REST_DENIAL} with an explicit deny"}`,
    `{"message":"${REST_DENIAL} with an explicit deny in an identity-based policy"}`,
  ])('%s has a POST repeated', async (body) => {
    const { call, counts } = await clientFacing(refusing(['A0'], json(403, body)));
    expect([await call(POST), counts()]).toEqual([200, [2, 1]]);
  });

  test('is known by its length after a HEAD', async () => {
    const headOf = (length) => json(403, null, { 'content-length': length });
    const { call, counts, routes } = await clientFacing(refusing(['A0'], headOf(FORBIDDEN.length)));
    expect(await call({ method: 'HEAD' })).toBe(200);
    routes['/orders'] = headOf(40);
    expect([await call({ method: 'HEAD' }), counts()]).toEqual([403, [3, 1]]);
  });

  const changed =
    (fields, reply = forbidden) =>
    () =>
      Object.defineProperties(
        reply(),
        Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, { value }])),
      );

  test.each([
    ['was redirected', POST, changed({ redirected: true })],
    ['was redirected in React Native', POST, changed({ redirected: undefined, url: `${API}/receipt` })],
    ['has a stream', { ...POST, body: new Blob(['x']).stream(), duplex: 'half' }, forbidden],
  ])('only costs a refresh if the POST %s', async (_, init, refusal) => {
    const { call, counts } = await clientFacing(refusal);
    expect([await call(init), counts()]).toEqual([403, [1, 1]]);
  });

  test('and a 401 are alike to a POST in React Native', async () => {
    const from = (url) => changed({ redirected: undefined, url }, unauthorized);
    const { call, counts, routes } = await clientFacing(from(`${API}/receipt`));
    expect([await call(POST), counts()]).toEqual([401, [1, 1]]);
    routes['/orders'] = refusing(['A1'], from(ORDERS));
    expect([await call(POST), counts()]).toEqual([200, [3, 2]]);
  });

  test('is recognised where a response has no stream', async () => {
    const likeReactNative = changed({
      redirected: undefined,
      url: ORDERS,
      clone: () => ({ text: () => FORBIDDEN }),
    });
    const { call } = await clientFacing(refusing(['A0'], likeReactNative));
    expect(await call(POST)).toBe(200);
  });
});

describe("an app's own answer", () => {
  test.each([
    [403, '{"message":"Forbidden","statusCode":403}'],
    [403, '{"message": "Forbidden"}'],
    [403, CRASHED],
    [500, FORBIDDEN],
    [500, `{"message":"${REST_DENIAL}"}`],
    [502, CRASHED],
    [403, FORBIDDEN, { 'content-type': 'text/plain' }],
    [500, JSON.stringify({ trace: 'x'.repeat(100_000) })],
  ])('passes untouched: case %#', async (status, body, headers) => {
    const { auth, counts } = await clientFacing(json(status, body, headers));
    const reply = await auth.fetch(ORDERS);
    expect([reply.status, await reply.text(), counts()]).toEqual([status, body, [1, 0]]);
  });

  test('that never ends is handed over after a few chunks, and can be cancelled', async () => {
    const source = { pull: vi.fn((stream) => stream.enqueue(new Uint8Array(100))), cancel: vi.fn() };
    const { auth } = await clientFacing(json(500, new ReadableStream(source)));
    const reply = await auth.fetch(ORDERS);
    expect(source.pull.mock.calls.length).toBeLessThan(10);
    await reply.body.cancel();
    expect(source.cancel).toHaveBeenCalled();
  });

  test.each([
    [0, { 'content-length': '5000' }],
    [0, { 'content-type': 'text/event-stream' }],
    [500, {}],
  ])('that stalls is handed over after %i ms with %j', async (milliseconds, headers) => {
    const { call, counts } = await clientFacing(json(500, new ReadableStream({ pull: never }), headers));
    const outcome = call();
    await vi.advanceTimersByTimeAsync(milliseconds);
    expect([await outcome, counts()]).toEqual([500, [1, 0]]);
  });
});

describe.each(AMBIGUOUS)('a route that gives %s', (shown, refusal) => {
  test('shares one refresh among parallel calls', async () => {
    const { call, counts } = await clientFacing(refusal);
    expect(await Promise.all([call(), call(), call(), call()])).toEqual(Array(4).fill(shown));
    expect(counts()).toEqual([8, 1]);
  });

  test('costs a polling app two refreshes in 30 s, and holds up no other route', async () => {
    const { call, counts, routes } = await clientFacing(refusal);
    for (let poll = 0; poll < 30; poll++) {
      expect(await call()).toBe(shown);
      await vi.advanceTimersByTimeAsync(1000);
    }
    expect(counts()).toEqual([32, 2]);
    routes['/cart'] = refusing(['A2'], refusal);
    expect(await call({}, `${API}/cart`)).toBe(200);
    routes['/orders'] = refusing(['A3'], refusal);
    expect(await call()).toBe(200);
  });

  test('costs ten refreshes in 30 s if its path keeps changing', async () => {
    const { call, counts } = await clientFacing(refusal);
    for (let id = 0; id < 30; id++) await call({}, `${API}/${id}/orders`);
    expect(counts()).toEqual([40, 10]);
  });

  test('on many paths leaves a route that has worked its refresh', async () => {
    const { call, routes } = await clientFacing(refusal);
    routes['/cart'] = refusing(['A10'], refusal);
    expect(await call({}, `${API}/cart`)).toBe(200);
    for (let id = 0; id < 30; id++) await call({}, `${API}/${id}/orders`);
    expect(await call({}, `${API}/cart`)).toBe(200);
  });

  test('works once the claim is granted, and after each later change', async () => {
    const outdated = ['A0', 'A1'];
    const { call, auth } = await clientFacing(refusing(outdated, refusal));
    expect(await call()).toBe(shown);
    for (let change = 0; change < 15; change++) {
      expect(await call()).toBe(200);
      outdated.push(await auth.getAccessToken());
    }
  });

  test('keeps the user if the refresh fails, and shows the outage unless it may be one itself', async () => {
    const { call, auth, routes, tokens } = await clientFacing(refusing(['A0'], refusal));
    for (const [outage, code] of [
      [hidden, 'network_error'],
      [crashed, 'temporarily_unavailable'],
      [forbidden, 'unexpected_reply'],
    ]) {
      routes[REFRESH] = outage;
      expect([await call(), auth.getState().status]).toEqual([shown === 403 ? code : shown, 'signed-in']);
    }
    routes[REFRESH] = tokens;
    expect(await call()).toBe(200);
  });

  test('causes no refresh when nobody is signed in', async () => {
    const { call, auth, counts } = await clientFacing(refusal);
    await auth.logout();
    expect([await call(), counts()]).toEqual([shown, [1, 0]]);
  });
});

test('a POST that is not repeated gives back the very error, or a reply that can still be read', async () => {
  const error = new TypeError('Failed to fetch');
  const { auth, routes, counts } = await clientFacing(() => Promise.reject(error));
  await expect(auth.fetch(ORDERS, POST)).rejects.toBe(error);
  routes['/orders'] = crashed;
  expect([await (await auth.fetch(ORDERS, POST)).text(), counts()]).toEqual([CRASHED, [2, 2]]);
});

test('a POST whose repeat gets a 500 is not sent a third time', async () => {
  const { call, counts } = await clientFacing((request) =>
    tokenOf(request) === 'A0' ? forbidden() : crashed(),
  );
  expect([await call(POST), counts()]).toEqual([500, [2, 1]]);
});

test('an abort is no refusal', async () => {
  const controller = new AbortController();
  const { call, counts, routes } = await clientFacing(() => {
    controller.abort(new RangeError('Changed my mind'));
    throw controller.signal.reason;
  });
  expect(await call({ signal: controller.signal })).toBe('RangeError');
  routes['/orders'] = () => Promise.reject(new DOMException('Too slow', 'TimeoutError'));
  expect([await call(), counts()]).toEqual(['TimeoutError', [2, 0]]);
});

describe.each([[401, unauthorized], ...AMBIGUOUS])(
  'after an emergency revocation, a %s',
  (shown, refusal) => {
    /** The next refreshes bring these values of `retry_for`. */
    async function inEmergency(answer, ...windows) {
      const client = await clientFacing(answer);
      client.routes[REFRESH] = async () =>
        Response.json({ ...(await client.tokens().json()), retry_for: windows.shift() });
      return client;
    }
    const refusingFor = (seconds) => {
      const until = Date.now() + seconds * 1000;
      return () => (Date.now() < until ? refusal() : Response.json({ claims: {} }));
    };
    const settled = (outcome) => vi.advanceTimersByTimeAsync(60_000).then(() => outcome);

    test('is waited out with one refresh, also by a call that comes later', async () => {
      const { call, counts } = await inEmergency(refusingFor(5), 20);
      const first = call();
      await vi.advanceTimersByTimeAsync(2000);
      expect(await settled(Promise.all([first, call()]))).toEqual([200, 200]);
      expect(counts()).toEqual([5 + 3, 1]);
    });

    test('is asked about after 1, 2 and then every 4 seconds', async () => {
      const { call, counts } = await inEmergency(refusal, 20);
      expect([await settled(call()), counts()]).toEqual([shown, [2 + 7 + 1, 2]]);
    });

    test("is waited out by an account call, past that call's own time limit", async () => {
      const { auth, routes } = await inEmergency(refusal, 20);
      routes['/auth/session'] = refusingFor(18);
      expect(await settled(auth.getSession())).toEqual({ claims: {} });
    });

    test('of a token whose key was revoked in its turn costs one more refresh', async () => {
      const { call, sent } = await inEmergency(refusing(['A0', 'A1'], refusal), 20, 8);
      expect([await settled(call()), sent(REFRESH).length]).toEqual([200, 2]);
    });

    test('of a token that has already worked is not waited out', async () => {
      const outdated = ['A0'];
      const { call, counts } = await inEmergency(refusing(outdated, refusal), 20, 20);
      expect(await call()).toBe(200);
      outdated.push('A1');
      expect([await call(), counts()]).toEqual([200, [4, 2]]);
    });

    test('of a token from an ordinary refresh gets one more round', async () => {
      const { auth, call, sent, routes } = await clientFacing(async () => {
        routes['/orders'] = refusing(['A1'], refusal);
        await auth.refresh();
        return refusal();
      });
      expect(await call()).toBe(200);
      const bodies = await Promise.all(sent(REFRESH).map((request) => request.json()));
      expect(bodies).toEqual([{ refresh_token: 'R0' }, { refresh_token: 'R1', after_refusal: true }]);
    });

    test('that never ends is handed over, even if every refresh says to wait', async () => {
      const { call, sent } = await inEmergency(refusal, ...Array(9).fill(5));
      expect([await settled(call()), sent(REFRESH).length]).toEqual([shown, 3]);
    });

    test('is no longer waited out after an abort or a logout', async () => {
      const { auth, call, counts } = await inEmergency(refusal, 20);
      const controller = new AbortController();
      const [aborted, left] = [call({ signal: controller.signal }), call()];
      await vi.advanceTimersByTimeAsync(500);
      controller.abort();
      expect(await aborted).toBe('AbortError');
      await auth.logout();
      expect([await settled(left), counts()]).toEqual([shown, [4, 1]]);
    });

    test('has a POST sent again only if it surely did not run', async () => {
      const { call, counts } = await inEmergency(refusingFor(2), 20);
      const isClear = shown === 401 || shown === 403;
      expect([await settled(call(POST)), counts()]).toEqual(isClear ? [200, [4, 1]] : [shown, [1, 1]]);
    });
  },
);
