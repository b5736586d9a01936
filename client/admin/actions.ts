import type { AdminActions, AdminFailure } from '../../layers/core/contract/admin.ts';
import { EXACT_NUMBER_ADVICE, isInexactNumber } from '../../layers/core/contract/exact-numbers.ts';
import { AdminError } from './error.ts';

/** Carries a JSON request to the admin function and brings back the text of its answer. */
export type Invoke = (request: string) => Promise<string>;

type Result<Action extends keyof AdminActions> = Awaited<ReturnType<AdminActions[Action]>>;

/** The typed actions, over any way of reaching the admin function. */
export function actionsOver(invoke: Invoke): AdminActions {
  /** `field` is one that the action's result always has, so that another function's answer is no success. */
  function call<Action extends keyof AdminActions>(action: Action, field?: keyof Result<Action>) {
    return async (input?: object): Promise<Result<Action>> => {
      const answer = parseAnswer(await invoke(serialise(action, input)));
      if (isFailure(answer)) {
        throw new AdminError(answer.error, answer.error_description, { mfaToken: answer.mfa_token });
      }
      if (field ? !(field in answer) : Object.keys(answer).length > 0) throw notTheAdminFunction();
      return answer as Result<Action>;
    };
  }

  return {
    startSession: call('startSession', 'session_id'),
    listSessions: call('listSessions', 'sessions'),
    endSession: call('endSession', 'ended'),
    endAllSessions: call('endAllSessions', 'ended'),
    endEverySession: call('endEverySession', 'endedAt'),
    setClaims: call('setClaims', 'user'),
    updateClaims: call('updateClaims', 'user'),
    setSessionClaims: call('setSessionClaims'),
    getSessionData: call('getSessionData', 'data'),
    setSessionData: call('setSessionData'),
    createUser: call('createUser', 'user'),
    findUser: call('findUser', 'user'),
    listUsers: call('listUsers', 'users'),
    importUsers: call('importUsers', 'results'),
    setUsername: call('setUsername', 'user'),
    setEmail: call('setEmail', 'user'),
    setProfile: call('setProfile', 'user'),
    setPassword: call('setPassword', 'user'),
    disableUser: call('disableUser', 'user'),
    enableUser: call('enableUser', 'user'),
    resetSecondFactor: call('resetSecondFactor', 'user'),
    recoverUser: call('recoverUser', 'user'),
    unlockUser: call('unlockUser'),
    deleteUser: call('deleteUser'),
    listKeys: call('listKeys', 'keys'),
    rotateKeys: call('rotateKeys', 'keys'),
    revokeKeys: call('revokeKeys', 'keys'),
    listFeatures: call('listFeatures', 'features'),
  };
}

function serialise(action: keyof AdminActions, input: object | undefined): string {
  // The admin function would see null for infinity or NaN, and could not refuse it.
  function exact(_name: string, value: unknown): unknown {
    if (!isInexactNumber(value)) return value;
    throw new AdminError('invalid_request', `The input of ${action} has NaN or ${EXACT_NUMBER_ADVICE}.`);
  }
  try {
    // The action goes last: input that was passed on from a request must not be able to choose another.
    return JSON.stringify({ ...input, action }, exact);
  } catch (error) {
    if (error instanceof AdminError) throw error;
    throw new AdminError('invalid_request', `The input of ${action} must be JSON, with no cycle or BigInt.`);
  }
}

function parseAnswer(text: string): object {
  try {
    const answer: unknown = JSON.parse(text);
    if (typeof answer === 'object' && answer !== null) return answer;
  } catch {
    // The parser's message would quote the answer.
  }
  throw notTheAdminFunction();
}

export function isFailure(answer: object): answer is AdminFailure {
  return 'error' in answer && 'error_description' in answer;
}

function notTheAdminFunction(): AdminError {
  return new AdminError('invocation_failed', "Something other than Baton's admin function answered.");
}
