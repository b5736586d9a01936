import type { AdminActionName } from '../../layers/core/contract/admin.ts';

/** A kind of AWS call that an admin action may make. */
export type Need =
  | `${'read' | 'update' | 'add' | 'delete' | 'scan'}Items`
  | 'listLive'
  | 'listOwn'
  | 'readKeys'
  | 'writeKeySecret'
  | 'writeKeyCopy'
  | 'readTotpKey'
  | 'askHook'
  | 'queueMail'
  | 'announce';

/** Ending sessions, or bringing them in line with their account. A change to an account may do both. */
const SWEEP: Need[] = ['readItems', 'updateItems', 'listLive', 'announce'];
/** A name that is given up is deleted, and so are the guesses at it. */
const CHANGE_NAMES: Need[] = [...SWEEP, 'deleteItems', 'listOwn'];
const CHANGE_KEYS: Need[] = ['readKeys', 'writeKeySecret', 'announce'];

/** What each admin action needs. A function's role holds what its actions need, and nothing else. */
export const NEEDS: Record<AdminActionName, readonly Need[]> = {
  startSession: [...SWEEP, 'addItems', 'readKeys', 'askHook'],
  listSessions: ['readItems', 'listLive'],
  endSession: ['updateItems', 'announce'],
  endAllSessions: SWEEP,
  // Refresh learns of it from the key secret.
  endEverySession: [...CHANGE_KEYS, 'updateItems'],
  setSessionClaims: ['readItems', 'updateItems', 'announce'],
  getSessionData: ['readItems'],
  setSessionData: ['readItems', 'addItems', 'deleteItems'],

  createUser: ['readItems', 'updateItems'],
  // It finishes a sweep that an outage interrupted.
  findUser: SWEEP,
  listUsers: ['scanItems'],
  importUsers: [...CHANGE_NAMES, 'readTotpKey'],
  setUsername: CHANGE_NAMES,
  setEmail: [...CHANGE_NAMES, 'queueMail'],
  setProfile: SWEEP,
  setClaims: SWEEP,
  updateClaims: SWEEP,
  setPassword: SWEEP,
  disableUser: SWEEP,
  enableUser: SWEEP,
  resetSecondFactor: [...SWEEP, 'deleteItems'],
  recoverUser: [...CHANGE_NAMES, 'queueMail'],
  unlockUser: ['readItems', 'updateItems', 'deleteItems', 'listOwn', 'announce'],
  deleteUser: CHANGE_NAMES,

  listKeys: ['readKeys'],
  rotateKeys: CHANGE_KEYS,
  revokeKeys: [...CHANGE_KEYS, 'writeKeyCopy'],

  listFeatures: [],
};
