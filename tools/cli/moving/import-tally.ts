import { counted } from '../terminal/output.ts';
import type { Outcome } from './send-users.ts';

/** What an import has done so far. Its fields are what `--json` prints. */
export class ImportTally {
  imported = 0;
  /** How many of those that were imported have no password. */
  withoutPassword = 0;
  existing = 0;
  refused = 0;

  add(outcome: Outcome): void {
    if ('reason' in outcome) this.refused++;
    else if (outcome.status === 'exists') this.existing++;
    else {
      this.imported++;
      if (outcome.user.passwordHash === null) this.withoutPassword++;
    }
  }

  rows(): number {
    return this.imported + this.existing + this.refused;
  }

  progress(): string {
    return `${counted(this.rows(), 'row')} so far, ${this.refused} refused`;
  }

  summary({ dryRun }: { readonly dryRun: boolean }): string[] {
    const { imported, withoutPassword, existing, refused } = this;
    const lines = [`${dryRun ? 'Would import' : 'Imported'} ${counted(imported, 'user')}.`];
    if (withoutPassword > 0) {
      lines.push(
        `${counted(withoutPassword, 'account has', 'accounts have')} no password, and can't log in with one until it is set.`,
      );
    }
    if (existing > 0)
      lines.push(`${counted(existing, 'user was', 'users were')} already there, and stayed unchanged.`);
    if (refused > 0) lines.push(`${dryRun ? 'Would refuse' : 'Refused'} ${counted(refused, 'row')}.`);
    if (dryRun) lines.push('This was a dry run, so nothing was changed.');
    return lines;
  }
}
