import { malformed } from './foreign-hash.ts';

/** Reads the fields of one algorithm's hashes. Each method throws a `HashFault` for a malformed field. */
export class Fields {
  readonly #algorithm: string;

  constructor(algorithm: string) {
    this.#algorithm = algorithm;
  }

  /** The groups of a pattern that the text must match. */
  split(text: string, pattern: RegExp): string[] {
    const match = pattern.exec(text);
    if (!match) throw malformed(this.#algorithm);
    return match.slice(1);
  }

  /** A PHC list such as `m=8,t=2`, in any order. An unknown parameter might change the result, so none passes. */
  parameters<Name extends string>(list = '', names: readonly Name[]): Partial<Record<Name, string>> {
    const pairs = list.split(',').map((pair) => this.split(pair, /^(\w+)=(.*)$/));
    const known = new Set(pairs.map(([name]) => name).filter((name) => names.includes(name as Name)));
    if (known.size !== pairs.length) throw malformed(this.#algorithm);
    return Object.fromEntries(pairs);
  }

  count(field: string | undefined): number {
    return Number(this.#checked(field, /^[1-9]\d{0,14}$/));
  }

  /** With or without padding, in the usual alphabet, the one for URLs, or passlib's, which has a dot for plus. */
  base64(field: string | undefined): Buffer {
    return Buffer.from(this.#checked(field, /^[\w+/.-]*={0,2}$/).replaceAll('.', '+'), 'base64');
  }

  hex(field: string | undefined): Buffer {
    return Buffer.from(this.#checked(field, /^([\da-f]{2})+$/i), 'hex');
  }

  text(field: string | undefined): Buffer {
    return Buffer.from(this.#checked(field, /^.+$/));
  }

  /** For a format whose tag has one length. A tag that a narrow column has cut would never match. */
  sized(bytes: Buffer, length: number): Buffer {
    if (bytes.length !== length) throw malformed(this.#algorithm);
    return bytes;
  }

  #checked(field: string | undefined, pattern: RegExp): string {
    if (field === undefined || !pattern.test(field)) throw malformed(this.#algorithm);
    return field;
  }
}
