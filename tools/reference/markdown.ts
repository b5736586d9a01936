export const blocks = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join('\n\n');

/** It is left out if it has no rows. */
export const table = (head: string, rows: readonly string[]): string | false =>
  rows.length > 0 && [head, head.replace(/[^|]+/g, '---'), ...rows].join('\n');
