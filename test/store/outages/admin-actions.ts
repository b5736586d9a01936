// The admin actions that change an account which exists.
import { NEW_PASSWORD } from '../../support/password.ts';
import {
  acting,
  ann,
  annWithWaysIn,
  EMAIL,
  hasPassword,
  NEW_EMAIL,
  nothingIsLeft,
  service,
  steps,
} from './scene.ts';
import { sessionIn } from './stored.ts';

const NO_METHODS = { totp: undefined, passkeys: undefined, identities: undefined };
const METHODS_GONE = ['second_factor_disabled', 'passkey_removed', 'provider_unlinked'];

/** Turning codes on has ended her other sessions. */
async function annWithEverything() {
  const { userId, own } = await annWithWaysIn();
  await steps.turnOnCodes(own);
  return { userId, own };
}

const givingClaims = (action, field) => async () => {
  const { userId, own, other } = await ann();
  const claims = '{"plan":"gold"}';
  return {
    request: acting(action, { userId, [field]: JSON.parse(claims) }),
    account: { claims },
    keeps: [own, other],
    events: ['claims_changed'],
    holds: {
      'the sessions have the claims': ({ items }) =>
        [own, other].every((session) => sessionIn(items, session).claims === claims),
    },
  };
};

export const ADMIN_ACTIONS = {
  links: {
    setPassword: async () => {
      const { userId, own, other } = await ann();
      return {
        request: acting('setPassword', { userId, password: NEW_PASSWORD }),
        account: { passwordHash: 'new' },
        ends: [own, other],
        events: ['password_changed'],
        mail: { password_changed: EMAIL },
        holds: hasPassword(NEW_PASSWORD),
      };
    },

    setProfile: async () => {
      const { userId, own, other } = await ann();
      return {
        request: acting('setProfile', { userId, name: 'Ann' }),
        account: { name: 'Ann' },
        keeps: [own, other],
        events: ['profile_changed'],
      };
    },

    setEmail: async () => {
      const { userId, own, other } = await ann();
      await steps.changeEmail(other.access_token, 'thief@example.com');
      return {
        request: acting('setEmail', { userId, email: NEW_EMAIL, verified: true }),
        account: { email: NEW_EMAIL, emailVerified: true, pendingEmail: undefined },
        keeps: [own, other],
        events: ['email_changed', 'email_verified'],
        mail: { email_changed: EMAIL },
      };
    },

    'setEmail, to be verified': async () => {
      const { userId, own } = await ann();
      return {
        request: acting('setEmail', { userId, email: NEW_EMAIL }),
        account: { email: NEW_EMAIL, emailVerified: false },
        keeps: [own],
        events: ['email_changed'],
        mail: { email_changed: EMAIL, verify_email: NEW_EMAIL },
        holds: { 'the link verifies': async ({ link }) => (await steps.verify(link)).status === 204 },
      };
    },

    setUsername: async () => {
      const { userId, own } = await ann();
      return {
        request: acting('setUsername', { userId, username: 'anne' }),
        account: { username: 'anne' },
        keeps: [own],
        events: ['username_changed'],
      };
    },

    setClaims: givingClaims('setClaims', 'claims'),

    updateClaims: givingClaims('updateClaims', 'set'),

    disableUser: async () => {
      const { userId, own, other } = await ann();
      return {
        request: acting('disableUser', { userId }),
        account: { disabled: true },
        ends: [own, other],
        events: ['user_disabled'],
      };
    },

    enableUser: async () => {
      const { userId, own } = await ann();
      await service.admin('disableUser', { userId });
      return {
        request: acting('enableUser', { userId }),
        account: { disabled: false },
        ends: [own],
        events: ['user_enabled'],
      };
    },

    deleteUser: async () => {
      const { userId, own, other, byPasskey } = await annWithWaysIn();
      await service.admin('setSessionData', { userId, sessionId: own.session_id, data: { name: 'ann' } });
      await steps.changeEmail(own.access_token, NEW_EMAIL);
      return {
        request: acting('deleteUser', { userId }),
        account: null,
        ends: [own, other, byPasskey],
        events: ['user_deleted'],
        holds: nothingIsLeft(userId, own),
      };
    },

    resetSecondFactor: async () => {
      const { userId, own } = await annWithEverything();
      return {
        request: acting('resetSecondFactor', { userId, everyMethod: true }),
        account: NO_METHODS,
        ends: [own],
        events: METHODS_GONE,
        mail: { second_factor_changed: EMAIL, sign_in_method_changed: EMAIL },
      };
    },

    recoverUser: async () => {
      const { userId, own } = await annWithEverything();
      return {
        request: acting('recoverUser', { userId, email: NEW_EMAIL }),
        account: { ...NO_METHODS, passwordHash: undefined, email: NEW_EMAIL, emailVerified: true },
        ends: [own],
        events: ['user_recovered', 'email_changed', 'email_verified', 'password_removed', ...METHODS_GONE],
        mail: {
          email_changed: EMAIL,
          second_factor_changed: NEW_EMAIL,
          sign_in_method_changed: NEW_EMAIL,
          reset_password: NEW_EMAIL,
        },
        holds: { 'the link resets': async ({ link }) => (await steps.reset(link)).status === 204 },
      };
    },

    endAllSessions: async () => {
      const { userId, own, other } = await ann();
      await steps.changeEmail(other.access_token, 'thief@example.com');
      return {
        request: acting('endAllSessions', { userId }),
        account: { pendingEmail: undefined },
        ends: [own, other],
      };
    },
  },
};
