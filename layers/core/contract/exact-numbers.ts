export const EXACT_NUMBER_ADVICE = 'a number too large to keep exactly; write it as a string';

/** Past 2^53 a JSON parser gives a neighbour of the number that was written, and JSON writes infinity as null. */
export const isInexactNumber = (value: unknown): boolean =>
  typeof value === 'number' && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER);

/** Takes parsed JSON, which may be nested too deeply for recursion. */
export function hasInexactNumber(json: unknown): boolean {
  const values = [json];
  for (const value of values) {
    if (isInexactNumber(value)) return true;
    if (typeof value !== 'object' || value === null) continue;
    for (const inner of Object.values(value)) values.push(inner);
  }
  return false;
}
