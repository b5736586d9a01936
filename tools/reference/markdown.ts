import { readFileSync } from 'node:fs';

export const blocks = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join('\n\n');

/** It is left out if it has no rows. */
export const table = (head: string, rows: readonly string[]): string | false =>
  rows.length > 0 && [head, head.replace(/[^|]+/g, '---'), ...rows].join('\n');

/** A link from the reference to a page such as `guides/claims`, under that page's title. */
export const linkTo = (page: string, anchor = ''): string =>
  `[${/^# (.*)/.exec(readFileSync(`docs/${page}.md`, 'utf8'))?.[1]}](../${page}.md${anchor})`;
