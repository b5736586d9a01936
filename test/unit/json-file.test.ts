import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readJsonFile } from '../../tools/input/json-file.ts';

const folder = mkdtempSync(join(tmpdir(), 'baton-json-'));
const file = join(folder, 'data.json');
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['a trailing comma', '{\n"secret": 1,\n}', '(line 3): Expected double-quoted property name.'],
  ['a bare word', '{\n"a": 1,\r\n"b": secret,\n"c": 2\n}', '(line 3): Unexpected character in column 6.'],
  ['words like those of the parser', '[\ns at position 9]', '(line 2): Unexpected character in column 1.'],
  ['a missing end', '{\n"secret":\n\n', '(line 2): Unexpected end.'],
  ['a second value', '{}\n{"secret": 1}', '(line 2): Unexpected non-whitespace character after JSON.'],
  ['a value that JavaScript printed', 'undefined', '(line 1): Unexpected character in column 1.'],
])('%s is named with its line, and the text is not quoted', (_name, content, fault) => {
  writeFileSync(file, content);
  expect(() => readJsonFile(file)).toThrow(
    expect.objectContaining({ message: `${file} is not valid JSON ${fault}` }),
  );
});

test('UTF-32 is refused, and not misread as UTF-16', () => {
  writeFileSync(file, Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0]));
  expect(() => readJsonFile(file)).toThrow(/not UTF-8/);
});

test('a folder is named as one', () => {
  expect(() => readJsonFile(folder)).toThrow(/it is a folder/);
});
