import { AUTHORIZER_SETTINGS } from '../../infra/authorizer/settings.ts';
import { SECTIONS } from '../../infra/service/settings/service.ts';
import { isRequired, type Kind, type Setting, type Settings } from '../../infra/settings/checks.ts';
import { blocks, linkTo } from './markdown.ts';
import { defaultAsCode, paragraphsOf } from './setting-text.ts';

const INTRO = `# Settings

These are the props of \`SessionService\`, and [those of \`SessionAuthorizer\`](#sessionauthorizer) follow them. If a value is wrong or a name is unknown, synth fails with a one-line message that says how to fix it. [The service](service.md) says how to give the same settings as JSON, and lists the warnings and the outputs.`;

const AUTHORIZER_INTRO = `## SessionAuthorizer

Each heading names a prop of \`SessionAuthorizer\`, which you write without the prefix. Give either \`service\` or \`issuer\`. [The guide to guarding a route](../guides/guard-a-route.md) shows them in use.`;

function allowedBy({ allowed, type, keys }: Kind): string {
  // Markdown would take the brackets of an example for HTML.
  return allowed?.replaceAll('<', '\\<') ?? `\`${type}\`${keys ? ', whose keys follow' : ''}`;
}

function factsOf(setting: Setting): string {
  const { kind, unset, guide } = setting;
  const facts = [
    isRequired(setting) ? 'Required' : `Default: ${unset ?? `\`${defaultAsCode(setting)}\``}`,
    `Allowed: ${allowedBy(kind)}`,
    guide && `Guide: ${linkTo(guide)}`,
  ];
  return facts.flatMap((fact) => (fact ? `- ${fact}` : [])).join('\n');
}

function entriesOf(settings: Settings, prefix: string): string[] {
  return Object.entries(settings).flatMap(([name, setting]) => {
    const { keys } = setting.kind;
    return [
      `### \`${prefix}${name}\``,
      ...paragraphsOf(setting.text),
      factsOf(setting),
      ...(keys ? entriesOf(keys.settings, `${prefix}${name}.${keys.prefix ?? ''}`) : []),
    ];
  });
}

export function settingsPage(): string {
  const sections = SECTIONS.flatMap(({ title, intro, settings }) => [
    `## ${title}`,
    ...(intro ? paragraphsOf(intro) : []),
    Object.keys(settings)
      .map((name) => `[\`${name}\`](#${name.toLowerCase()})`)
      .join(', '),
    ...entriesOf(settings, ''),
  ]);
  const authorizer = entriesOf(AUTHORIZER_SETTINGS, 'authorizer.');
  return `${blocks(INTRO, ...sections, AUTHORIZER_INTRO, ...authorizer)}\n`;
}
