import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const FOLDER = new URL('../../docs/internals/', import.meta.url);
const read = (name) => readFileSync(new URL(name, FOLDER), 'utf8');
const groupsOf = (pattern, text = read('asvs.md')) =>
  [...text.matchAll(pattern)].map((match) => match.slice(1));

/** How many requirements each section of ASVS 5.0.0 has. */
const SECTIONS = { 7.1: 3, 7.2: 4, 7.3: 2, 7.4: 5, 7.5: 3, 7.6: 2, 9.1: 3, 9.2: 4 };

/** The requirements of V6 at levels 1 and 2. The rest of its numbers are at level 3. */
const V6_LEVELS = {
  1: '6.1.1 6.2.1 6.2.2 6.2.3 6.2.4 6.2.5 6.2.6 6.2.7 6.2.8 6.3.1 6.3.2 6.4.1 6.4.2',
  2: `6.1.2 6.1.3 6.2.9 6.2.10 6.2.11 6.2.12 6.3.3 6.3.4 6.4.3 6.4.4 6.5.1 6.5.2 6.5.3 6.5.4 6.5.5
      6.6.1 6.6.2 6.6.3 6.8.1 6.8.2 6.8.3 6.8.4`,
};

test.each([
  ['asvs.md', '../../test/unit/verifier.test.ts'],
  ['testing.md', '../../test/store/model'],
])('%s cites tests, and each of them exists', (name, oneOfThem) => {
  const files = groupsOf(/\]\((\.\.\/\.\.\/test\/[^)]+)\)/g, read(name)).flat();
  expect(files).toContain(oneOfThem);
  expect(files.filter((file) => !existsSync(new URL(file, FOLDER)))).toEqual([]);
});

test('the ASVS page has a row for each requirement of V7 and V9', () => {
  const numbers = Object.entries(SECTIONS).flatMap(([section, count]) =>
    Array.from({ length: count }, (_, index) => `${section}.${index + 1}`),
  );
  expect(groupsOf(/^\| ([79]\.\d+\.\d+) \|/gm).flat()).toEqual(numbers);
});

test.each(Object.entries(V6_LEVELS))(
  'the ASVS page has a row for each requirement of V6 at level %s',
  (level, numbers) => {
    const rows = groupsOf(/^\| (6\.\d+\.\d+) \| (\d) \|/gm).filter((row) => row[1] === level);
    expect(rows.map(([number]) => number)).toEqual(numbers.split(/\s+/));
  },
);
