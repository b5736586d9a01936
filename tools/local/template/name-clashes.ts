import { StartupError } from '../startup-error.ts';
import { functionsIn } from './functions.ts';
import type { Resolved, ResolvedTemplate } from './resolve.ts';
import { tablesIn } from './table.ts';

/** Two stages may use one name in two accounts. Here one's route would get the other's code, items or grants. */
export function refuseNameClashes(template: ResolvedTemplate): void {
  for (const resources of [functionsIn(template), tablesIn(template), template.all('AWS::IAM::Role')]) {
    for (const [name, [one, other]] of Map.groupBy(resources, ({ id }: Resolved) => template.nameOf(id))) {
      if (!one || !other) continue;
      throw new StartupError(
        `${one.path} and ${other.path} are both named "${name}", and the local runner has one account and region. Give --app a command that creates only one of them.`,
      );
    }
  }
}
