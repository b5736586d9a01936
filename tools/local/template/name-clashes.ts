import { StartupError } from '../startup-error.ts';
import type { ResolvedTemplate } from './resolve.ts';

const KNOWN_BY_NAME = [/^AWS::Lambda::Function$/, /^AWS::DynamoDB::(Global)?Table$/, /^AWS::IAM::Role$/];

/** Two stages may use one name in two accounts. Here one's route would get the other's code, items or grants. */
export function refuseNameClashes(template: ResolvedTemplate): void {
  for (const type of KNOWN_BY_NAME) {
    for (const [name, [one, other]] of Map.groupBy(template.all(type), ({ id }) => template.nameOf(id))) {
      if (!one || !other) continue;
      throw new StartupError(
        `${one.path} and ${other.path} are both named "${name}", and the local runner has one account and region. Give --app a command that creates only one of them.`,
      );
    }
  }
}
