import { userInfo } from 'node:os';
import * as v from 'valibot';
import type { Invoke } from '../../../client/admin/actions.ts';
import { actorSchema } from '../../../layers/core/contract/actor.ts';
import { jsonObjectIn } from '../../../layers/core/contract/input.ts';
import { Failure } from '../failure.ts';

/** What a service answers, having done nothing, if its release knows no `actor`. */
const UNKNOWN_FIELD = '"actor" is not a field of this request.';

function defaultActor(): string | undefined {
  try {
    return v.parse(actorSchema, `cli:${userInfo().username}`);
  } catch {
    // In a container, the user may have no name.
    return undefined;
  }
}

/** Names the actor in every request. An earlier release gets them without the default, but never without `--actor`. */
export function withActor(invoke: Invoke, given: string | undefined): Invoke {
  const checked = v.safeParse(actorSchema, given);
  if (!checked.success) throw new Failure('usage', `--actor ${checked.issues[0].message}.`);
  let actor = given === undefined ? defaultActor() : checked.output;
  return async (request) => {
    if (actor === undefined) return invoke(request);
    const answer = await invoke(JSON.stringify({ ...JSON.parse(request), actor }));
    if (jsonObjectIn(answer)?.error_description !== UNKNOWN_FIELD) return answer;
    if (given !== undefined) {
      throw new Failure(
        'usage',
        'This service is too old to record --actor. Upgrade it, or leave the flag out.',
      );
    }
    actor = undefined;
    return invoke(request);
  };
}
