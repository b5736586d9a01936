import { Command, InvalidArgumentError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { addCheck } from './commands/check.ts';
import { addDev } from './commands/dev.ts';
import { addKeys } from './commands/keys.ts';
import { addSessions } from './commands/sessions.ts';
import { addUsers } from './commands/users.ts';
import { DEFAULT_PORT } from './target/target.ts';
import { tell } from './terminal/output.ts';

const DEPLOYED_OPTIONS = ['outputs', 'stack', 'function', 'profile'];

const EXAMPLES = `
Commands act on the deployed stack in cdk-outputs.json, unless you add --local.

Examples:
  baton users create alice            the first user after "cdk deploy"
  baton check                         try that deployment's promises
  baton sessions list alice --local   her devices on the local runner`;

/** The `baton` command. It throws where commander would exit. */
export function createProgram(): Command {
  const program = new Command('baton')
    .description('Manage the users, sessions and keys of a Baton service.')
    .version(manifest.version)
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      outputError: (text) =>
        tell(
          ...text
            .trimEnd()
            .replace(/^error/, 'baton')
            .split('\n'),
        ),
    })
    .showHelpAfterError('Add --help to see how to use it.')
    .addOption(new Option('--local', 'act on the local runner').conflicts(DEPLOYED_OPTIONS))
    .addOption(
      new Option('--port <number>', `the local runner's port; implies --local (default: ${DEFAULT_PORT})`)
        .argParser(portNumber)
        .implies({ local: true })
        .conflicts(DEPLOYED_OPTIONS),
    )
    .option('--outputs <file>', 'the outputs file of "cdk deploy" (default: cdk-outputs.json)')
    .option('--stack <name>', 'which stack in that file')
    .addOption(
      new Option('--function <arn>', 'the admin function or a limited one, in place of that file').conflicts([
        'outputs',
        'stack',
      ]),
    )
    .option('--profile <name>', 'the AWS profile to use')
    .option('--actor <text>', 'who is acting, for the audit log (default: cli: and your login name)')
    .option('--json', 'print the result as JSON')
    .option('-y, --yes', 'go ahead without asking')
    .addHelpText('after', EXAMPLES);
  for (const addCommand of [addUsers, addSessions, addKeys, addCheck, addDev]) addCommand(program);
  return program;
}

function portNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('Give a number up to 65535.');
  return Number(text);
}
