import { resolve } from 'node:path';
import {
  API,
  type Checker,
  SignatureKind,
  SymbolFlags,
  type Symbol as TsSymbol,
  type Type,
} from 'typescript/sync';
import { blocks, linkTo, table } from './markdown.ts';

const CONTRACT = resolve('layers/core/contract/admin.ts');

/** The objects that actions return. */
const RESULTS = ['User', 'StartedSession', 'SessionSummary', 'KeySummary'];

const INTRO = `# Admin actions

These are the methods of the client that \`createAdminClient\` makes. Each takes one object and returns a promise. [The guide to managing users](../guides/manage-users.md) shows how to set the client up. A field that is marked \`?\` is optional.`;

/** A doc comment, with each of its paragraphs on one line. */
const textOf = (checker: Checker, symbol: TsSymbol): string =>
  symbol.getDocumentationComment(checker).replace(/(?<!\n)\n(?!\n)/g, ' ');

const tagOf = (checker: Checker, symbol: TsSymbol, tag: string): string | undefined =>
  symbol.getJsDocTags(checker).find(({ name }) => name === tag)?.text;

const positionOf = (symbol: TsSymbol): number => symbol.valueDeclaration?.resolve()?.pos ?? 0;

/** `except` is a field that the page describes once, for all actions. */
function fieldsOf(checker: Checker, type: Type, except?: string): string | false {
  const choices = type.isUnionType() ? type.getTypes() : [type];
  const rows = choices
    .flatMap((choice) => checker.getPropertiesOfType(choice))
    .filter(({ name }) => name !== except)
    // In the order of the source, so that an inherited `userId` comes first.
    .sort((one, other) => positionOf(one) - positionOf(other))
    .map((field) => {
      const isOptional = field.flags & SymbolFlags.Optional;
      const fallback = tagOf(checker, field, 'default')?.replace(/^- |^(\S+)/, (_, code) =>
        code ? `\`${code}\`` : '',
      );
      const typeName = checker.typeToString(checker.getTypeOfSymbol(field)).replace(/ \| undefined$/, '');
      const meaning = textOf(checker, field) + (fallback ? ` Default: ${fallback}.` : '');
      return `| \`${field.name}${isOptional ? '?' : ''}\` | \`${typeName.replaceAll('|', '\\|')}\` | ${meaning} |`;
    });
  return table(`| ${choices.length > 1 ? 'One of these fields' : 'Field'} | Type | Meaning |`, rows);
}

function actionOf(checker: Checker, action: TsSymbol): string {
  const [signature] = checker.getSignaturesOfType(checker.getTypeOfSymbol(action), SignatureKind.Call);
  if (!signature) throw new TypeError(`The admin action ${action.name} is not a method.`);
  const result = checker
    .typeToString(signature.getReturnType())
    .replace(/^Promise<(.*)>$/, '$1')
    .replace('Record<string, never>', '{}')
    .replace('; }', ' }');
  const described = RESULTS.find((name) => new RegExp(`\\b${name}\\b`).test(result));
  const guide = tagOf(checker, action, 'guide')?.replace(/^docs\/(.*)\.md(#.*)?$/, (_, page, anchor) =>
    linkTo(page, anchor),
  );
  const returned = described ? `[\`${result}\`](#${described.toLowerCase()})` : `\`${result}\``;
  const [input] = signature.getParameters();
  return blocks(
    `### \`${action.name}\``,
    textOf(checker, action),
    input && fieldsOf(checker, checker.getNonNullableType(checker.getTypeOfSymbol(input)), 'actor'),
    `- Returns: ${returned}${guide ? `\n- Guide: ${guide}` : ''}`,
  );
}

/** It asks the compiler, so the page says what an editor shows. */
export function adminActionsPage(): string {
  using compiler = new API();
  const { checker } = compiler.createProgram([CONTRACT], { strict: true, types: [] }).getProject();
  function declared(name: string): [text: string, type: Type] {
    const symbol = checker.resolveName(name, SymbolFlags.Type, { document: CONTRACT, position: 0 });
    if (!symbol) throw new TypeError(`${CONTRACT} does not declare ${name}.`);
    return [textOf(checker, symbol), checker.getDeclaredTypeOfSymbol(symbol)];
  }
  const [aboutActions, actions] = declared('AdminActions');
  const [aboutErrors, errors] = declared('AdminErrors');
  const parts = [
    INTRO,
    '## Actions',
    aboutActions,
    'Besides its own fields, every action takes this one:',
    fieldsOf(checker, declared('AdminInput')[1]),
    ...checker.getPropertiesOfType(actions).map((action) => actionOf(checker, action)),
    '## What they return',
    ...RESULTS.flatMap((name) => {
      const [text, type] = declared(name);
      return [`### \`${name}\``, text, fieldsOf(checker, type)];
    }),
    '## Errors',
    aboutErrors,
    table(
      '| `code` | Meaning |',
      checker.getPropertiesOfType(errors).map((code) => `| \`${code.name}\` | ${textOf(checker, code)} |`),
    ),
  ];
  return `${blocks(...parts)}\n`;
}
