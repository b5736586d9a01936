import { InputError } from './input-error.ts';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function hasUnexpectedToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return (error as Error).message.startsWith('Unexpected token');
  }
}

/** The parser gives no position for this fault, so look for the longest start of the text that is free of it. */
function positionOfUnexpectedToken(text: string): number {
  let [clean, faulty] = [0, text.length];
  while (faulty - clean > 1) {
    const middle = Math.floor((clean + faulty) / 2);
    if (hasUnexpectedToken(text.slice(0, middle))) faulty = middle;
    else clean = middle;
  }
  return clean;
}

/** Some of the parser's messages quote the text, which may be secret session data. Those are not passed on. */
function findFault(text: string, { message }: Error): { position: number; cause: string } {
  const [, cause, position] = /^([^"]+?)(?: in JSON)? at position (\d+)/.exec(message) ?? [];
  if (cause) return { position: Number(position), cause };
  if (message.startsWith('Unexpected end'))
    return { position: text.trimEnd().length, cause: 'Unexpected end' };
  const unexpectedAt = positionOfUnexpectedToken(text);
  const column = unexpectedAt - text.slice(0, unexpectedAt).lastIndexOf('\n');
  return { position: unexpectedAt, cause: `Unexpected character in column ${column}` };
}

/** `source` names the text in an error: a path, or words such as "The argument". */
export function parseJson(text: string, source: string): unknown {
  if (text.trim() === '') throw new InputError(`${source} is not valid JSON: it is empty.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { position, cause } = findFault(text, error as Error);
    const line = text.slice(0, position).split('\n').length;
    throw new InputError(`${source} is not valid JSON (line ${line}): ${cause}.`);
  }
}
