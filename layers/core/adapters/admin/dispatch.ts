import * as v from 'valibot';
import { userIdSchema } from '../../accounts/identifiers.ts';
import { actorSchema } from '../../contract/actor.ts';
import type { AdminActionName } from '../../contract/admin.ts';
import { Refusal } from '../../contract/errors.ts';
import { isJsonObject, parseInput } from '../../contract/input.ts';
import type { AdminSettings } from '../../contract/settings.ts';
import { noteActing } from '../../platform/audit/acting.ts';
import { type AuditDetail, audit } from '../../platform/audit/audit.ts';
import { settings } from '../../platform/settings.ts';
import { isSessionId } from '../../sessions/session.ts';
import { ACTIONS } from './actions.ts';

type Input = Record<string, unknown>;

/** What a result may say of whom the action was about. */
interface Found {
  readonly user?: { readonly userId: string } | null;
  readonly sessions?: readonly unknown[];
  readonly session_id?: string;
}

const isAction = (name: unknown): name is AdminActionName =>
  typeof name === 'string' && Object.hasOwn(ACTIONS, name);

function requireAllowed(name: unknown): AdminActionName {
  const { limited } = settings<AdminSettings>();
  if (limited && !limited.actions.some((allowed) => allowed === name)) {
    const advice = isAction(name) ? ` Add ${name} to its actions, or call another function.` : '';
    const takes = `The limited admin function ${limited.id} takes only ${limited.actions.join(', ')}.`;
    throw new Refusal('action_not_allowed', takes + advice);
  }
  if (isAction(name)) return name;
  throw new Refusal('invalid_request', `action must be one of ${Object.keys(ACTIONS).join(', ')}.`);
}

/** A search that found nobody names nobody: its `userId` may be a typed name, tried as an id. */
function subjectOf({ userId, sessionId }: Input, { user, sessions, session_id }: Found): AuditDetail {
  if (user === null || sessions?.length === 0) return {};
  return {
    userId: user?.userId ?? (v.is(userIdSchema, userId) ? userId : undefined),
    sessionId: typeof sessionId === 'string' && isSessionId(sessionId) ? sessionId : session_id,
  };
}

/** Runs `{action, actor?, ...input}`, and logs who asked for what, whatever comes of it. */
export async function runAdminAction(request: unknown): Promise<object> {
  const { action: name, actor, ...input } = isJsonObject(request) ? request : {};
  const named = v.safeParse(actorSchema, actor);
  noteActing({ actor: named.success ? named.output : undefined });
  const call = {
    action: isAction(name) ? name : undefined,
    limitedAdmin: settings<AdminSettings>().limited?.id,
  };
  try {
    const run = ACTIONS[requireAllowed(name)];
    parseInput(v.object({ actor: actorSchema }), { actor });
    const result: object = await run(input);
    audit('admin_action', { ...call, ...subjectOf(input, result), outcome: 'ok' });
    return result;
  } catch (error) {
    const outcome = error instanceof Refusal ? error.code : 'temporarily_unavailable';
    const wasRead = outcome !== 'action_not_allowed' && outcome !== 'invalid_request';
    audit('admin_action', { ...call, ...(wasRead && subjectOf(input, {})), outcome });
    throw error;
  }
}
