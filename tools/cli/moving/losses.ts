import { counted } from '../terminal/output.ts';

/** What an import may leave behind, in the summary's order and words. The keys are what `--json` prints. */
const KINDS = {
  ban: 'Bans in a column that was skipped',
  possible_ban: 'Fields that may mark a ban',
  disabled_realm: 'The ban on a whole realm that is disabled',
  ban_end: 'The end of a ban, which lasts until you lift it',
  lock: 'Locks that would have ended by themselves',
  second_factor: 'Second factors',
  spare_factor: 'Recovery codes and spare second factors',
  password: 'Passwords',
  passkey: 'Passkeys',
  identity: 'Links to providers',
  odd_address: "Addresses that Baton can't send mail to",
  unsure_address: 'The verified mark of addresses with a special or invisible character before the @',
  other_address: 'Further addresses',
  login_by_address: 'Logging in by an address that is not marked as verified',
  phone_number: 'Phone numbers',
  long_name: 'The ends of names that are too long',
  odd_profile:
    'Names that are not plain text, pictures that are not https, or locales that are no language tag',
  required_action: 'Steps that were required at the next login',
  service_account: 'Service accounts',
  other_realm: 'Users of another realm',
  skipped_column: 'Columns that were skipped',
} as const;

const MAX_ROWS_SHOWN = 5;
const MAX_VALUES_SHOWN = 50;
/** The names come from the file, so there could be any number of them. */
const MAX_GROUPS = 100;

export type LossKind = keyof typeof KINDS;

/** Something in a row that Baton does not keep. Both texts are printed, so neither may be a secret. */
export interface Loss {
  readonly kind: LossKind;
  /** Of the field, provider or the like. Each name is counted apart. */
  readonly name?: string;
  /** An address or a time. */
  readonly value?: string;
}

interface Group extends Omit<Loss, 'value'> {
  count: number;
  readonly examples: { readonly row: number; readonly value?: string }[];
}

/** A name from a file, if it may be printed. In a damaged file, a hash can stand where a name should. */
export const plainName = (name: string | undefined): string | undefined =>
  name !== undefined && /^[\p{L}\d _.:()[\]-]{1,30}$/u.test(name) ? name : undefined;

function linesOf({ kind, name, count, examples }: Group): string[] {
  const heading = `  ${KINDS[kind]}${name ? ` (${name})` : ''}: ${count.toLocaleString('en-US')}`;
  const hasMore = count > examples.length;
  if (examples.every(({ value }) => value === undefined)) {
    const rows = examples.map(({ row }) => row).join(', ');
    return [`${heading}, in ${count === 1 ? 'row' : 'rows'} ${rows}${hasMore ? ' and more' : ''}`];
  }
  const listed = examples.map(({ row, value }) => `    ${value ?? '(not shown)'} in row ${row}`);
  return [
    heading,
    ...listed,
    ...(hasMore ? [`    and ${counted(count - examples.length, 'more', 'more')}`] : []),
  ];
}

/** Counts every loss, and remembers the first few of each kind. */
export class Losses {
  readonly #groups = new Map<string, Group>();

  add(row: number, { kind, name, value }: Loss): void {
    const hasRoom = this.#groups.size < MAX_GROUPS || this.#groups.has(`${kind} ${name}`);
    const group = this.#groupOf(kind, hasRoom ? name : undefined);
    group.count++;
    if (group.examples.length < (value === undefined ? MAX_ROWS_SHOWN : MAX_VALUES_SHOWN))
      group.examples.push({ row, value });
  }

  toJSON(): Group[] {
    return Object.keys(KINDS).flatMap((kind) =>
      [...this.#groups.values()].filter((group) => group.kind === kind),
    );
  }

  summary({ dryRun }: { readonly dryRun: boolean }): string[] {
    const lines = this.toJSON().flatMap(linesOf);
    return lines.length === 0 ? [] : [dryRun ? 'Would not keep:' : 'Not kept:', ...lines];
  }

  #groupOf(kind: LossKind, name: string | undefined): Group {
    const key = `${kind} ${name}`;
    const group = this.#groups.get(key) ?? { kind, name, count: 0, examples: [] };
    this.#groups.set(key, group);
    return group;
  }
}
