import type { Command } from 'commander';
import { createProgram } from '../cli/program.ts';
import { blocks, table } from './markdown.ts';

const INTRO = `# Commands

These are the commands of \`baton\`, as \`npx baton --help\` lists them. An argument in \`<angle brackets>\` is required, and one in \`[square brackets]\` is optional. A \`<user>\` is a username or a user id, and \`--username\` or \`--id\` says which. [Using the command](using-the-command.md) says more of that and of naming a service, and lists the exit codes.`;

const sentence = (text: string): string =>
  text
    .replace(/^./, (first) => first.toUpperCase())
    .replace(/<\w+>/g, '`$&`')
    .replace(/\.?$/, '.');

const nameOf = (command: Command): string =>
  command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

/** Every command that names a user has these, so the page explains them once. */
const NAMING_A_USER = ['<user>', '--id', '--username'];

/** The arguments and flags that `--help` shows, but for `--help` itself. */
function tableOf(command: Command): string | false {
  const help = command.createHelp();
  const rows = [
    ...command.registeredArguments.map((argument) => [
      argument.required ? `<${argument.name()}>` : `[${argument.name()}]`,
      help.argumentDescription(argument),
    ]),
    ...command.options
      .filter(({ hidden }) => !hidden)
      .map((option) => [option.flags, help.optionDescription(option)]),
  ]
    .filter(([term = '']) => !NAMING_A_USER.includes(term))
    .map(([term, meaning = '']) => `| \`${term}\` | ${sentence(meaning)} |`);
  return table('| Argument or flag | Meaning |', rows);
}

function entryOf(command: Command): string {
  const name = nameOf(command);
  const usage = command.options.length > 0 ? command.usage() : command.usage().replace('[options]', '');
  const synopsis = ['```text', `${name} ${usage.trim()}`.trim(), '```'].join('\n');
  return blocks(`### \`${name}\``, sentence(command.description()), synopsis, tableOf(command));
}

export function commandsPage(): string {
  const program = createProgram();
  const groups = program.commands.filter(({ commands }) => commands.length > 0);
  const parts = [
    INTRO,
    '## Flags for every command',
    'A command acts on the deployed stack in the outputs file, unless a flag names another service. `baton dev` takes only its own flags.',
    tableOf(program),
    ...groups.flatMap((group) => [
      `## \`${nameOf(group)}\``,
      sentence(group.description()),
      ...group.commands.map(entryOf),
    ]),
    '## Other commands',
    ...program.commands.filter((command) => !groups.includes(command)).map(entryOf),
  ];
  return `${blocks(...parts)}\n`;
}
