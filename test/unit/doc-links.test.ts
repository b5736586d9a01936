import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');

const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** The targets of a page's links and pictures, except those on the web. */
const linksOf = (page) =>
  Array.from(proseOf(page).matchAll(/(?:\]\(|<img src=")(?!https:)([^)"]+)/g), ([, link]) => link);

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
}

test.each(globSync(['*.md', 'docs/**/*.md', 'examples/*/README.md']))(
  'every link in %s leads somewhere',
  (page) => {
    expect(linksOf(page).filter((link) => !leadsSomewhere(page, link))).toEqual([]);
  },
);

test('the index lists every page', () => {
  const listed = ['README.md', ...linksOf('docs/README.md')].map((link) => join('docs', link));
  expect(globSync('docs/**/*.md').filter((page) => !listed.includes(page))).toEqual([]);
});
