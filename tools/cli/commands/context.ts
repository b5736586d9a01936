import type { Command } from 'commander';
import type { AdminActions } from '../../../layers/core/contract/admin.ts';
import { chooseTarget, type TargetOptions } from '../target/target.ts';
import { jsonLines, printAll, tell } from '../terminal/output.ts';
import { confirm } from '../terminal/prompts.ts';

/** The options that may stand anywhere on the command line. */
export interface GlobalOptions extends TargetOptions {
  readonly json?: boolean;
  readonly yes?: boolean;
}

/** What every admin command works with. */
export interface Context {
  readonly admin: AdminActions;
  /** Returns only if the step, such as "Delete alice", is agreed to on this target. */
  confirm(step: string, consequence: string): Promise<void>;
  /** Prints the action's result for `--json`, and otherwise the lines. */
  show(result: unknown, lines: readonly string[]): void;
}

/** Finds the command's target and says which it is. */
export async function connect(command: Command): Promise<Context> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const target = await chooseTarget(options);
  tell(`Using ${target.name}`);
  return {
    admin: target.admin,
    async confirm(step, consequence) {
      if (!options.yes) await confirm(`${step} on ${target.name}? ${consequence}`);
    },
    show: (result, lines) => printAll(options.json ? jsonLines(result) : lines),
  };
}
