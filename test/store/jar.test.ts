import { parseSetCookie } from 'cookie';
import { describe, expect, test } from 'vitest';
import { serverError } from '../support/in-process.ts';
import { PASSWORD } from '../support/password.ts';
import { isWrite, useService } from '../support/service-fixture.ts';

const [ACCESS, REFRESH, LABEL, SPARE, ENDED] = ['access', 'refresh', 'label', 'key-spare', 'ended'].map(
  (name) => `__Host-baton-${name}`,
);
const [APP, OTHER_APP] = ['https://app.example.com', 'https://admin.example.com'];
const DAY = 86_400;

const service = useService({ allowedOrigins: [APP, OTHER_APP] });

/** A browser's cookies for Baton, by name. A reply changes them only once it is given to `land`. */
class Jar extends Map {
  land(reply) {
    for (const [, name, value] of reply.cookies.map((line) => /^([^=]+)=([^;]*)/.exec(line))) {
      if (value) this.set(name, value);
      else this.delete(name);
    }
    return reply;
  }

  send(route, body, headers) {
    return service.send(route, { body, headers, cookies: [...this].map((cookie) => cookie.join('=')) });
  }

  refresh(body, headers) {
    return this.send('POST /auth/refresh', body, headers);
  }

  addKey(id) {
    return this.set(`__Host-baton-key-${this.get(LABEL).split('.')[1]}-${id}`, `a-retry-key-named-${id}`);
  }

  get keyNames() {
    return [...this.keys()].filter((name) => name.includes('-key-'));
  }
}

async function signedIn(transport = 'cookie', jar = new Jar()) {
  const { session_id: sessionId } = jar.land(await service.newSession({ transport }));
  return Object.assign(jar, { sessionId });
}

const fateOf = async (jar) => (await jar.refresh()).body.reason ?? 'ok';

test("a new session's access cookie lasts as long as its token, and the others as long as the session", async () => {
  const { cookies } = await service.newSession({ transport: 'cookie' });
  const maxAgeOf = (name) => parseSetCookie(cookies.find((line) => line.startsWith(name))).maxAge;
  expect([ACCESS, REFRESH, LABEL].map(maxAgeOf)).toEqual([300, 30 * DAY, 30 * DAY]);
});

describe('a retry key in the jar', () => {
  test('recovers a lost reply among keys that came later, and the reply clears them all', async () => {
    const jar = (await signedIn()).addKey('m');
    await jar.refresh({}, { 'idempotency-key': 'a-key-that-only-one-app-has' });
    service.advance(DAY);
    const reordered = new Jar([...new Jar(jar).addKey('a').addKey('z')].reverse());
    expect(reordered.land(await reordered.refresh()).status).toBe(200);
    expect(reordered.keyNames).toEqual([]);
  });

  test('is not the spare one if there is another, since that may be overwritten', async () => {
    const jar = await signedIn();
    jar.set(SPARE, `${jar.get(LABEL).split('.')[1]}-a-key-in-the-spare-cookie`).addKey('own');
    await jar.refresh();
    service.advance(11);
    jar.delete(SPARE);
    expect(await fateOf(jar)).toBe('ok');
  });

  test('does not help a thief who copied the jar before it was made, or who makes up keys', async () => {
    const jar = await signedIn();
    const stolen = new Jar(jar);
    await jar.addKey('own').refresh();
    service.advance(11);
    expect(await fateOf(stolen.addKey('guess').addKey('another'))).toBe('token_reuse');
  });

  test('that lands after its token was replaced is never used for the next token', async () => {
    const jar = await signedIn();
    const late = [...new Jar(jar).addKey('late')].at(-1);
    jar.land(await jar.refresh());
    const stolen = new Jar(jar.set(...late));
    service.advance(300);
    await jar.addKey('own').refresh();
    service.advance(11);
    expect(await fateOf(stolen)).toBe('token_reuse');
  });

  test.each([
    [10, []],
    [10.001, [expect.any(String)]],
  ])('is cleared by a hold only while no request can still spend it: %f s in', async (seconds, left) => {
    const jar = await signedIn();
    jar.land(await jar.refresh());
    service.advance(seconds);
    jar.land(await jar.addKey('own').refresh());
    expect(jar.keyNames).toEqual(left);
  });

  test('in great number are cleared a few at a time, so that no proxy refuses the reply', async () => {
    const jar = await signedIn();
    for (let id = 0; id < 100; id++) jar.addKey(id);
    expect(jar.land(await jar.refresh()).cookies.join().length).toBeLessThan(3000);
    expect(jar.keyNames).toHaveLength(84);
  });

  test('with a name that no header may hold is ignored', async () => {
    const jar = (await signedIn()).addKey('a b\u00e9"');
    expect((await jar.refresh()).status).toBe(200);
  });
});

describe('a request for a key cookie', () => {
  test.each([
    ['if_shared', { origin: APP }, 202],
    ['if_shared', { 'x-baton-shared-jar': '1' }, 202],
    ['if_shared', {}, 200],
    ['required', {}, 202],
    [undefined, { origin: APP }, 200],
    ['required', { origin: 'https://example.net' }, 403],
  ])('%s with %j gets %i', async (key_cookie, headers, status) => {
    expect((await (await signedIn()).refresh({ key_cookie }, headers)).status).toBe(status);
  });

  test('is met for a session from the first release, which has no label, in one cookie however often', async () => {
    const jar = await signedIn();
    jar.delete(LABEL);
    const ask = (from) => from.refresh({ key_cookie: 'if_shared' }, { origin: APP });
    for (const reply of [await ask(jar), await ask(jar)]) jar.land(reply);
    expect([jar.keyNames, (await ask(jar)).status]).toEqual([[SPARE], 200]);
    service.advance(11);
    expect(await fateOf(jar)).toBe('ok');
  });

  test('is met although the spare cookie holds a key for another token', async () => {
    const jar = (await signedIn()).set(SPARE, 'a-key-for-the-token-before');
    expect((await jar.refresh({ key_cookie: 'required' })).status).toBe(202);
  });

  test('is not met for an app that has the jar to itself, if no label arrives', async () => {
    const jar = await signedIn();
    jar.delete(LABEL);
    expect((await jar.refresh({ key_cookie: 'required' })).status).toBe(200);
  });

  test('costs no table call, and is not met twice', async () => {
    const jar = await signedIn();
    const ask = async () => jar.land(await jar.refresh({ key_cookie: 'required' }));
    expect(await service.tableCallsOf(ask)).toEqual([]);
    expect(jar.keyNames).toHaveLength(1);
    expect(await service.tableCallsOf(ask)).toHaveLength(1);
    expect(jar.keyNames).toEqual([]);
  });
});

describe('a cookie that is repeated after the grace', () => {
  async function afterLostReply() {
    const jar = (await signedIn()).addKey('own');
    await jar.refresh();
    service.advance(DAY);
    return jar;
  }

  test('is held anew, so that a slower repeat puts no spent token back', async () => {
    const jar = await afterLostReply();
    const slow = await jar.refresh();
    jar.land(await jar.refresh());
    service.advance(29.999);
    jar.land(await jar.refresh());
    jar.land(slow);
    service.advance(300);
    expect(await fateOf(jar)).toBe('ok');
  });

  test('is not sent if it has rotated while the repeat was being judged', async () => {
    const jar = await afterLostReply();
    const ahead = new Jar(jar);
    ahead.land(await ahead.refresh());
    service.advance(30);
    const rotateFirst = (proceed) => ahead.refresh().then(proceed);
    const { result } = await service.atCall(2, isWrite, rotateFirst, () => jar.refresh());
    expect([result.status, result.cookies]).toEqual([503, []]);
  });

  test("can't be held for ever by a thief who has the key", async () => {
    const jar = await afterLostReply();
    const stolen = new Jar(jar);
    jar.land(await jar.refresh());
    for (const _ of ['held', 'rotated']) {
      service.advance(300);
      expect(await fateOf(stolen)).toBe('ok');
      jar.land(await jar.refresh());
    }
    expect(await fateOf(stolen)).toBe('token_reuse');
  });
});

describe('a logout that names a session', () => {
  test.each(['this', 'all'])(
    'of scope %s leaves the cookies and the session of another alone',
    async (scope) => {
      const jar = await signedIn();
      const { sessionId: session_id } = jar;
      await signedIn('cookie', jar);
      const { status, cookies } = await jar.send('POST /auth/logout', { session_id, scope });
      expect([status, cookies]).toEqual([scope === 'all' ? 401 : 204, []]);
      expect(await fateOf(jar)).toBe('ok');
    },
  );

  test('clears nothing in an empty jar, which a login may be about to fill', async () => {
    const { sessionId: session_id } = await signedIn();
    expect((await new Jar().send('POST /auth/logout', { session_id })).cookies).toEqual([]);
  });

  test.each([[[]], [[REFRESH]], [[ACCESS]]])(
    'ends it and empties the jar, with %j missing',
    async (missing) => {
      const jar = (await signedIn()).addKey('own');
      const copy = new Jar(jar);
      for (const name of missing) jar.delete(name);
      jar.set(`__Host-baton-logout-${jar.sessionId}`, 'app');
      jar.land(await jar.send('POST /auth/logout', { session_id: jar.sessionId }));
      expect([[...jar], await fateOf(copy)]).toEqual([[[ENDED, jar.sessionId]], 'revoked']);
    },
  );

  test('ends nothing by the id alone, or by a cookie that only names it', async () => {
    const [victim, stranger] = [await signedIn(), await signedIn()];
    stranger.set(`__Host-baton-logout-${victim.sessionId}`, 'app').set(LABEL, victim.get(LABEL));
    await stranger.send('POST /auth/logout', { session_id: victim.sessionId });
    expect([await fateOf(stranger), await fateOf(victim)]).toEqual(['ok', 'ok']);
  });
});

test.each([
  ['both cookies', 'cookie', () => ({})],
  ['a cookie and a header', 'hybrid', ({ access_token }) => ({ token: access_token })],
  ['a body and a header', 'bearer', ({ access_token }) => ({ token: access_token })],
])(
  'a logout of all with %s needs no keys, unless its refresh token is not enough',
  async (_, transport, more) => {
    await service.deploy();
    const [started, spent] = [
      await service.newSession({ transport }),
      await service.newSession({ transport }),
    ];
    const send = (route, session) =>
      service.send(route, {
        body: { scope: 'all', refresh_token: session.refresh_token },
        cookies: session.cookies.map((line) => line.split(';')[0]),
        ...more(session),
      });
    await send('POST /auth/refresh', spent);
    service.intercept((call, proceed) => (call.service === 'jwks' ? serverError() : proceed()));
    expect((await send('POST /auth/logout', started)).status).toBe(204);
    expect(await service.admin('listSessions', { userId: started.user_id })).toEqual({ sessions: [] });
    expect((await send('POST /auth/logout', spent)).status).toBe(503);
  },
);

describe('an access cookie that a slow reply puts back', () => {
  const logOut = async (jar) => jar.land(await jar.send('POST /auth/logout'));
  async function logIn(jar) {
    const { username } = await service.newUser();
    jar.land(await jar.send('POST /auth/login', { username, password: PASSWORD }));
  }
  async function logOutByRefresh(jar) {
    jar.land(await jar.set(`__Host-baton-logout-${jar.sessionId}`, 'app').refresh());
  }
  async function beRefused(jar) {
    await new Jar(jar).send('POST /auth/logout');
    expect(jar.land(await jar.refresh()).body.reason).toBe('revoked');
  }

  test.each([
    ['a logout', [logOut]],
    ['a logout that a refresh carried out', [logOutByRefresh]],
    ["another user's login", [logIn]],
    ["a refused refresh and then another user's login", [beRefused, logIn]],
    ['several logins and logouts', [logOut, logIn, logIn, logOut]],
  ])('after %s is refused by the authorizer', async (_, steps) => {
    const jar = await signedIn();
    const slow = await jar.refresh();
    for (const step of steps) await step(jar);
    jar.land(slow);
    // The route's own function would name an error. An empty body is the authorizer's refusal.
    expect(await jar.send('GET /auth/session')).toEqual(expect.objectContaining({ status: 401, body: {} }));
  });

  test('is not named on the word of a label, since a host that shares it may lack the refresh cookie', async () => {
    const jar = await signedIn();
    jar.delete(REFRESH);
    expect(jar.land(await jar.refresh()).status).toBe(401);
    expect([...jar]).toEqual([]);
  });

  test('is named for longer than it lasts, and only the last four are', async () => {
    const jar = await signedIn();
    for (let n = 0; n < 5; n++) await logIn(jar);
    expect((await jar.send('GET /auth/session')).status).toBe(200);
    expect((await logOut(jar)).cookies.at(-1)).toMatch(
      /^__Host-baton-ended=(\w{32}\.){3}\w{32}; Max-Age=360;/,
    );
  });
});

test('a logout that is only noted in the jar stops the access cookie, and the next refresh carries it out', async () => {
  const jar = await signedIn();
  const copy = new Jar(jar);
  jar.set(`__Host-baton-logout-${jar.sessionId}`, 'app');
  expect((await jar.send('GET /auth/session')).status).toBe(401);
  expect([await fateOf(jar), await fateOf(copy)]).toEqual(['revoked', 'revoked']);
});

test('the cookies are described with no table call, a label that landed late included', async () => {
  const [first, second] = [await signedIn(), await signedIn()];
  const describeJar = async (jar) => (await jar.send('GET /auth/cookies')).body.session_ids;
  const calls = await service.tableCallsOf(async () => {
    expect(await describeJar(new Jar())).toEqual([]);
    expect(await describeJar(second)).toEqual([second.sessionId]);
    expect(await describeJar(second.set(LABEL, first.get(LABEL)))).toEqual([
      second.sessionId,
      first.sessionId,
    ]);
  });
  expect(calls).toEqual([]);
});

test("a hybrid session takes the last user's access cookie away, and gives one of its own only if asked", async () => {
  const jar = await signedIn('hybrid', await signedIn());
  expect(jar.has(ACCESS)).toBe(false);
  expect(jar.land(await jar.refresh({ access_cookie: true })).body).not.toHaveProperty('access_token');
  expect(jar.has(ACCESS)).toBe(true);
});

test('script cannot ask for the access token of a cookie session', async () => {
  const { body } = await (await signedIn()).refresh({ access_cookie: false, transport: 'hybrid' });
  expect(Object.keys(body).sort()).toEqual(['expires_in', 'session_id', 'user_id']);
});
