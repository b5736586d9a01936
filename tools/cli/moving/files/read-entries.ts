import { readCsv } from './csv.ts';
import type { Entries } from './entry.ts';
import { readJsonDocument } from './json-document.ts';
import { readNdjson } from './ndjson.ts';
import type { Text } from './open-text.ts';

const ARRAY = /^\[\s*[{\]]/;
const USERS_IN_AN_OBJECT = /^\{[^{[]*"users"\s*:\s*\[/;
/** As `jq` prints objects. */
const INDENTED_OBJECTS = /^\{[ \t]*[\r\n]+\s*"/;
/** The first line may be a broken one, or a title. */
const OBJECT_ON_A_LINE = /^(.*(\r\n?|\n)){0,3}[ \t]*\{\s*"/;

/** The rows of a file. Its content decides how it is read, whatever its name. */
export async function* readEntries(text: Text): Entries {
  const head = text.head.trimStart();
  if (ARRAY.test(head)) yield* readJsonDocument(text, '$.*');
  else if (USERS_IN_AN_OBJECT.test(head)) yield* readJsonDocument(text, '$.users.*');
  else if (INDENTED_OBJECTS.test(head)) yield* readJsonDocument(text, '$');
  else if (head === '' || head.startsWith('{') || OBJECT_ON_A_LINE.test(head)) yield* readNdjson(text);
  else yield* readCsv(text);
}
