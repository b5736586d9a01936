import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AdminActions } from '../../../layers/core/contract/admin.ts';

const REMOVAL_ATTEMPTS = 3;

/** The users that a check makes. Each is noted before it exists, since the reply that makes it may be lost. */
export class Throwaways {
  readonly #admin: AdminActions;
  readonly #usernames: string[] = [];
  readonly #outsideIds: string[] = [];
  #keptUntil = 0;

  constructor(admin: AdminActions) {
    this.#admin = admin;
  }

  newUsername(): string {
    return noted(this.#usernames, newName());
  }

  newAddressAsUsername(): string {
    return noted(this.#usernames, newAddress());
  }

  newOutsideId(): string {
    return noted(this.#outsideIds, newName());
  }

  /** Says that work which the service does in the background needs the users for this long. */
  keepFor(seconds: number): void {
    this.#keptUntil = performance.now() + seconds * 1000;
  }

  /** Waits for as long as `keepFor` asked, or until the signal. */
  async untilUnneeded(signal: AbortSignal): Promise<void> {
    await sleep(Math.max(0, this.#keptUntil - performance.now()), undefined, { signal }).catch(
      () => undefined,
    );
  }

  /** Removes them all, and gives the arguments of `baton users delete` for any that may be left. */
  async remove(): Promise<string[]> {
    const left = await Promise.all([
      ...this.#usernames.map((username) => this.#removeByName(username)),
      ...this.#outsideIds.map((userId) => this.#removeById(userId)),
    ]);
    return left.flat();
  }

  async #removeByName(username: string): Promise<string[]> {
    const found = await persistently(() => this.#admin.findUser({ username }));
    if (!found) return [username];
    return found.user ? this.#removeById(found.user.userId) : [];
  }

  async #removeById(userId: string): Promise<string[]> {
    return (await persistently(() => this.#admin.deleteUser({ userId }))) ? [] : [`${userId} --id`];
  }
}

/** 128 characters, which is as many as `minPasswordLength` may ask for. */
export function newPassword(): string {
  return randomBytes(96).toString('base64url');
}

/** At SES's mailbox simulator, which no person reads, which takes any label, and which works in the sandbox. */
export function newAddress(): string {
  return `success+${newName()}@simulator.amazonses.com`;
}

function newName(): string {
  return `baton-check-${randomBytes(12).toString('hex')}`;
}

function noted(list: string[], name: string): string {
  list.push(name);
  return name;
}

/** Gives undefined if every attempt fails. */
async function persistently<Result>(step: () => Promise<Result>): Promise<Result | undefined> {
  for (let attempt = 0; attempt < REMOVAL_ATTEMPTS; attempt++) {
    await sleep(attempt * 500);
    const result = await step().catch(() => undefined);
    if (result) return result;
  }
  return undefined;
}
