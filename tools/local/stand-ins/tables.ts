import { isDeepStrictEqual } from 'node:util';
import type { Log } from '../log.ts';
import type { SavedState } from '../saved-state.ts';
import type { TableSpec } from '../template/table.ts';
import { failedCondition, type Item, Table } from './table.ts';

const shapeName = ({ TableName }: TableSpec): string => `shape of ${TableName}`;

/** Items wait under their table's key, so they come back to any later shape that has this key. */
function asideName({ TableName, KeySchema, AttributeDefinitions }: TableSpec): string {
  const key = KeySchema.map((part) =>
    AttributeDefinitions.find((each) => each.AttributeName === part.AttributeName),
  );
  return `items of ${TableName} by ${JSON.stringify(key)}`;
}

/** The app's tables. One that leaves the app stays on the server, and has its items if it returns. */
export class Tables {
  readonly #endpoint: string;
  readonly #state: SavedState;
  readonly #log: Log;
  #tables: Table[] = [];
  /** Each stays open until the end, since a call may be using it. */
  readonly #opened: Table[] = [];

  constructor(endpoint: string, state: SavedState, log: Log) {
    this.#endpoint = endpoint;
    this.#state = state;
    this.#log = log;
  }

  named(name: string): Table | undefined {
    return this.#tables.find(({ spec }) => spec.TableName === name);
  }

  async deploy(specs: readonly TableSpec[]): Promise<void> {
    const tables: Table[] = [];
    for (const spec of specs) {
      const table = this.#opened.find((each) => isDeepStrictEqual(each.spec, spec)) ?? this.#open(spec);
      await this.#reshape(table);
      tables.push(table);
    }
    this.#tables = tables;
  }

  close(): void {
    for (const table of this.#opened) table.close();
  }

  #open(spec: TableSpec): Table {
    const table = new Table(spec, this.#endpoint);
    this.#opened.push(table);
    return table;
  }

  /** dynalite can't add an index, so the table is made anew. Its items are saved first, in case of a crash. */
  async #reshape(table: Table): Promise<void> {
    const { spec } = table;
    const earlier = this.#state.get<TableSpec>(shapeName(spec)) ?? spec;
    if (JSON.stringify(earlier) !== JSON.stringify(spec) && (await table.status())) {
      const items = await table.items();
      this.#state.set(asideName(earlier), [...items, ...this.#setAside(earlier)]);
      await table.delete();
      if (asideName(earlier) !== asideName(spec) && items.length > 0) {
        this.#log.runner(
          `${spec.TableName} has a new key, so it starts empty. Its items return with the old key.`,
        );
      }
    }
    this.#state.set(shapeName(spec), spec);
    await table.createIfMissing();
    await this.#restore(table);
  }

  #setAside(spec: TableSpec): Item[] {
    return this.#state.get<Item[]>(asideName(spec)) ?? [];
  }

  async #restore(table: Table): Promise<void> {
    const { spec } = table;
    const misfits: Item[] = [];
    for (const Item of this.#setAside(spec)) {
      const { status, output } = await table.send('PutItem', {
        TableName: spec.TableName,
        Item,
        ConditionExpression: 'attribute_not_exists(#key)',
        ExpressionAttributeNames: { '#key': spec.KeySchema[0]?.AttributeName },
      });
      if (status !== 200 && !failedCondition(output)) misfits.push(Item);
    }
    this.#state.set(asideName(spec), misfits);
    if (misfits.length > 0) {
      this.#log.runner(
        `${spec.TableName} has items that its indexes refuse (${misfits.length}). They return when they fit.`,
      );
    }
  }
}
