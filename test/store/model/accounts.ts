import { randomUUID } from 'node:crypto';
import { assert } from 'vitest';
import { PASSWORD } from '../../support/password.ts';
import { noteAccessToken } from './api-calls.ts';
import { HonestClient } from './refreshing.ts';
import { SessionRecord } from './session-record.ts';
import { asReply, carrying, readGrant } from './tokens.ts';

/** What an onlooker knows of a user. With no `username` it is an outside id, signed in by `startSession`. */
export const userRecord = ({ userId, username }) => ({
  userId,
  username,
  password: PASSWORD,
  isPasswordSure: true,
  ban: 'no',
  claims: { asked: 0, done: 0 },
  sessions: [],
  /** Requests that may end any of the user's sessions. */
  sweeps: { begun: 0, finished: 0 },
  isBeingChanged: false,
});

function requireAnswer({ status }, hadFault, ...expected) {
  assert(expected.includes(status) || (status === 503 && hadFault), `A request got ${status}.`);
}

const admin = ({ service }, action, { userId }, input) =>
  service.admin(action, { userId, ...input }).then(asReply);

export function logIn(world, device, trouble = {}) {
  const { user, transport } = device;
  const { username, password, ban, isPasswordSure } = user;
  const [sentAt, sweptBefore, claims] = [Date.now(), user.sweeps.finished, { ...user.claims }];
  // Each from a new address, so that the limits on guessing stay out of it.
  const ip = `2001:db8:${randomUUID().slice(9, 18).replace('-', ':')}::1`;
  const run = () =>
    username
      ? world.service.send('POST /auth/login', { body: { username, password, transport }, ip })
      : admin(world, 'startSession', user, { transport });
  let session;

  function answered(reply, hadFault) {
    const racedSweep = user.sweeps.begun > sweptBefore;
    const mayBeRefused = racedSweep || ban !== 'no' || !isPasswordSure;
    requireAnswer(reply, hadFault, 200, mayBeRefused && 401);
    if (racedSweep) world.note('login racing a sweep');
    if (reply.status === 401 && ban === 'yes') world.note('refusal of a banned user');
    if (reply.status !== 200) return;
    assert(ban !== 'yes' || racedSweep, 'A banned user logged in.');

    const { refreshToken, accessToken } = readGrant(reply);
    session = new SessionRecord({ transport, refreshToken, sentAt }, world);
    Object.assign(session, { user, mayBeEnded: racedSweep });
    user.sessions.push(session);
    noteAccessToken(world, session, accessToken, sentAt, claims);
    if (user.ban === 'yes' || user.password !== password) session.end();
  }

  function arrived() {
    if (session) device.client = new HonestClient(world, session);
  }
  return world.network.send(trouble, { run, answered, arrived });
}

export function logOut(world, { session, token }, trouble) {
  session.mayBeEnded = true;
  return world.network.send(trouble, {
    run: () => world.service.send('POST /auth/logout', carrying(session.transport, token)),
    answered(reply, hadFault) {
      requireAnswer(reply, hadFault, 204);
      if (reply.status !== 204) return;
      session.end();
      world.note('logout');
    },
  });
}

/** Sends a request that may end the user's sessions. `done` gets those that there were when it was sent. */
function sweep(world, user, trouble, { name, run, done, spared, mayBeRefused }) {
  const earlier = user.sessions.filter((session) => session !== spared);
  for (const session of earlier) session.mayBeEnded = true;
  user.sweeps.begun++;
  return world.network.send(trouble, {
    run,
    answered(reply, hadFault) {
      user.sweeps.finished++;
      requireAnswer(reply, hadFault, 200, 204, mayBeRefused && 401);
      if (reply.status === 503) world.note('interrupted sweep');
      if (reply.status >= 400) return;
      done(earlier);
      world.note(name);
    },
  });
}

function endAll(sessions, spared) {
  for (const session of sessions) if (session !== spared) session.end();
}

export function logOutEverywhere(world, { session, token }, trouble) {
  const isCurrent = session.endedAt === undefined && token === session.tokens.at(-1);
  return sweep(world, session.user, trouble, {
    name: 'logout everywhere',
    mayBeRefused: true,
    run: () => world.service.send('POST /auth/logout', carrying(session.transport, token, { scope: 'all' })),
    done(earlier) {
      assert(isCurrent, 'A token that no longer works ended all sessions.');
      endAll(earlier);
    },
  });
}

/** The account's own state is only known while its changes come one at a time. */
const inTurn = (user, run) => {
  user.isBeingChanged = true;
  return () =>
    run().finally(() => {
      user.isBeingChanged = false;
    });
};

function replacePassword(world, user, trouble, { run, ...change }) {
  const password = randomUUID();
  user.isPasswordSure = false;
  return sweep(world, user, trouble, {
    ...change,
    run: inTurn(user, () => run(password)),
    done() {
      Object.assign(user, { password, isPasswordSure: true });
      endAll(user.sessions, change.spared);
    },
  });
}

export function changePassword(world, { session }, trouble) {
  const { user } = session;
  return replacePassword(world, user, trouble, {
    name: 'change of password',
    spared: session,
    mayBeRefused: true,
    run: (new_password) =>
      world.service.send('POST /auth/password', {
        token: session.accessTokens.at(-1).jwt,
        body: { current_password: user.password, new_password },
      }),
  });
}

export const ADMIN_STEPS = {
  endAllSessions: (world, user, trouble) =>
    sweep(world, user, trouble, {
      name: 'end of all sessions',
      run: inTurn(user, () => admin(world, 'endAllSessions', user)),
      done: endAll,
    }),

  setPassword: (world, user, trouble) =>
    user.username &&
    replacePassword(world, user, trouble, {
      name: 'reset of password',
      run: (password) => admin(world, 'setPassword', user, { password }),
    }),

  disableUser(world, user, trouble) {
    if (user.ban === 'no') user.ban = 'maybe';
    return sweep(world, user, trouble, {
      name: 'ban',
      run: inTurn(user, () => admin(world, 'disableUser', user)),
      done() {
        user.ban = 'yes';
        endAll(user.sessions);
      },
    });
  },

  enableUser(world, user, trouble) {
    if (user.ban === 'no') return undefined;
    user.ban = 'maybe';
    return sweep(world, user, trouble, {
      name: 'lifted ban',
      run: inTurn(user, () => admin(world, 'enableUser', user)),
      done: () => Object.assign(user, { ban: 'no' }),
    });
  },

  setClaims(world, user, trouble) {
    const revision = ++user.claims.asked;
    return world.network.send(trouble, {
      run: inTurn(user, () => admin(world, 'setClaims', user, { claims: { revision } })),
      answered(reply, hadFault) {
        requireAnswer(reply, hadFault, 200);
        if (reply.status === 200) Object.assign(user.claims, { done: revision, doneAt: Date.now() });
      },
    });
  },
};
