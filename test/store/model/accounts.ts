import { randomUUID } from 'node:crypto';
import { assert } from 'vitest';
import { PASSWORD } from '../../support/password.ts';
import { hasHadFault } from './network.ts';
import { asReply } from './tokens.ts';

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
  /** Calls to log out everywhere that have been made in this user's name. */
  wishesToLogOutEverywhere: 0,
  isBeingChanged: false,
});

export function requireAnswer({ status }, ...expected) {
  assert(expected.includes(status) || (status === 503 && hasHadFault()), `A request got ${status}.`);
}

export const admin = ({ service }, action, { userId }, input) =>
  service.admin(action, { userId, ...input }).then(asReply);

/**
 * Call as a request that may end the user's sessions reaches the server, and give the result its reply. `done`
 * gets the sessions that there were at first.
 */
export function watchSweep(world, user, { name, done, spared, mayBeRefused }) {
  const earlier = user.sessions.filter((session) => session !== spared);
  for (const session of earlier) session.mayBeEnded = true;
  user.sweeps.begun++;
  return (reply) => {
    user.sweeps.finished++;
    requireAnswer(reply, 200, 204, mayBeRefused && 401);
    if (reply.status === 503) world.note('interrupted sweep');
    if (reply.status >= 400) return;
    done(earlier);
    world.note(name);
  };
}

function sweep(world, user, trouble, { run, ...details }) {
  const judge = watchSweep(world, user, details);
  return world.network.send(trouble, { run: () => run().then(judge) });
}

export function endAll(sessions, spared) {
  for (const session of sessions) if (session !== spared) session.end();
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
    done(earlier) {
      Object.assign(user, { password, isPasswordSure: true });
      // A session that a backend started meanwhile owes nothing to the old password.
      endAll([...earlier, ...user.sessions.filter(({ isByPassword }) => isByPassword)], change.spared);
    },
  });
}

export function changePassword(world, session, trouble) {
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
    const setClaims = inTurn(user, () => admin(world, 'setClaims', user, { claims: { revision } }));
    return world.network.send(trouble, {
      async run() {
        const reply = await setClaims();
        requireAnswer(reply, 200);
        if (reply.status === 200) Object.assign(user.claims, { done: revision, doneAt: Date.now() });
      },
    });
  },
};
