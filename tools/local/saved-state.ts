import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { messageOf, StartupError } from './startup-error.ts';

const SQLITE_BUSY = 5;

/** Values that wait their turn, oldest first. */
export interface SavedQueue<Value> {
  add(value: Value): void;
  first(count: number): Value[];
  drop(count: number): void;
}

/** Values that each wait for a time of their own. */
export interface SavedSchedule<Value> {
  /** Adds a value, or replaces the one that has this id. */
  put(id: string, dueAt: number, value: Value): void;
  due(now: number, count: number): Value[];
  remove(id: string): void;
}

/**
 * What the runner keeps besides the table: Baton's own secrets, the clock, the stand-in provider's port, the
 * streams' records and the user events that wait.
 */
export interface SavedState {
  get<Value>(name: string): Value | undefined;
  set(name: string, value: unknown): void;
  queue<Value>(name: string): SavedQueue<Value>;
  schedule<Value>(name: string): SavedSchedule<Value>;
  close(): void;
}

/** SQLite's lock guards the whole folder. Unlike a pid file, it goes with the process however that ends. */
function openAndLock(file: string): DatabaseSync {
  const database = new DatabaseSync(file);
  try {
    database.exec(`
      PRAGMA locking_mode = EXCLUSIVE;
      BEGIN EXCLUSIVE;
      CREATE TABLE IF NOT EXISTS state (name TEXT PRIMARY KEY, json TEXT NOT NULL);
      CREATE TABLE IF NOT EXISTS queued (position INTEGER PRIMARY KEY, name TEXT NOT NULL, json TEXT NOT NULL);
      CREATE INDEX IF NOT EXISTS queued_by_name ON queued (name);
      CREATE TABLE IF NOT EXISTS scheduled (id TEXT UNIQUE, name TEXT NOT NULL, due INTEGER, json TEXT NOT NULL);
      CREATE INDEX IF NOT EXISTS scheduled_by_due ON scheduled (name, due);
      COMMIT;`);
    // Otherwise each record of a stream would wait for the disk.
    database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;');
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

function openFolder(folder: string): DatabaseSync {
  try {
    const isNew = mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined;
    // It will hold private keys and password hashes.
    if (isNew) writeFileSync(join(folder, '.gitignore'), '*\n');
    return openAndLock(join(folder, 'state.sqlite'));
  } catch (error) {
    const isLocked = error instanceof Error && 'errcode' in error && error.errcode === SQLITE_BUSY;
    const cause = isLocked ? 'is in use by another runner' : `can't be used (${messageOf(error)})`;
    throw new StartupError(`The data folder ${folder} ${cause}. Choose another with --data.`);
  }
}

function queueIn<Value>(database: DatabaseSync, name: string): SavedQueue<Value> {
  const oldest = 'FROM queued WHERE name = ? ORDER BY position LIMIT ?';
  const add = database.prepare('INSERT INTO queued (name, json) VALUES (?, ?)');
  const first = database.prepare(`SELECT json ${oldest}`);
  const drop = database.prepare(`DELETE FROM queued WHERE position IN (SELECT position ${oldest})`);
  return {
    add: (value) => void add.run(name, JSON.stringify(value)),
    first: (count) => first.all(name, count).map(({ json }) => JSON.parse(String(json))),
    drop: (count) => void drop.run(name, count),
  };
}

function scheduleIn<Value>(database: DatabaseSync, name: string): SavedSchedule<Value> {
  const put = database.prepare('REPLACE INTO scheduled VALUES (?, ?, ?, ?)');
  const due = database.prepare(
    'SELECT json FROM scheduled WHERE name = ? AND due <= ? ORDER BY due, rowid LIMIT ?',
  );
  const remove = database.prepare('DELETE FROM scheduled WHERE id = ?');
  return {
    put: (id, dueAt, value) => void put.run(id, name, dueAt, JSON.stringify(value)),
    due: (now, count) => due.all(name, now, count).map(({ json }) => JSON.parse(String(json))),
    remove: (id) => void remove.run(id),
  };
}

/** Takes sole use of a data folder. Without one, the state lives in memory. */
export function openSavedState(folder?: string): SavedState {
  const database = folder === undefined ? openAndLock(':memory:') : openFolder(folder);
  return {
    get(name) {
      const row = database.prepare('SELECT json FROM state WHERE name = ?').get(name);
      return row && JSON.parse(String(row.json));
    },
    set(name, value) {
      database.prepare('REPLACE INTO state VALUES (?, ?)').run(name, JSON.stringify(value));
    },
    queue: (name) => queueIn(database, name),
    schedule: (name) => scheduleIn(database, name),
    close: () => database.close(),
  };
}
