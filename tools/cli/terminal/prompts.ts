import askYesOrNo from '@inquirer/confirm';
import askSecret from '@inquirer/password';
import { decodeText } from '../../input/decode-text.ts';
import { cancelled, Failure } from '../failure.ts';
import { printable } from './escape.ts';
import { tell } from './output.ts';

/** Far past the longest password, in any encoding. */
const MAX_PIPED_BYTES = 16_384;

// Standard output may be on its way to a file or a script.
const PROMPT_STREAMS = { output: process.stderr };

/** Returns only if the person agrees. */
export async function confirm(question: string): Promise<void> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    throw new Failure('usage', question, 'There is no terminal to ask on. Add --yes to go ahead.');
  }
  const agreed = await askYesOrNo({ message: printable(question), default: false }, PROMPT_STREAMS);
  if (!agreed) throw cancelled();
}

/** A new password: typed twice at a terminal, or else the one line on standard input. */
export async function readPassword(): Promise<string> {
  if (!process.stdin.isTTY) return pipedPassword();
  if (!process.stderr.isTTY) {
    throw new Failure('usage', 'There is no terminal to ask for the password on. Pipe it to standard input.');
  }
  const validate = (typed: string): true | string => typed !== '' || 'Type a password.';
  const password = await askSecret({ message: 'Password:', mask: true, validate }, PROMPT_STREAMS);
  const again = await askSecret({ message: 'Once more:', mask: true }, PROMPT_STREAMS);
  if (password !== again) throw new Failure('usage', 'The two passwords differ. Nothing was changed.');
  return password;
}

async function pipedPassword(): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_PIPED_BYTES)
      throw new Failure('usage', 'Standard input is too long for a password.');
  }
  const [password, ...rest] = decodeText(bytes, 'Standard input').split(/\r\n?|\n/);
  if (rest.some((line) => line.trim() !== '')) {
    throw new Failure('usage', 'Standard input has several lines. It must hold the password alone.');
  }
  if (!password)
    throw new Failure('usage', 'Standard input holds no password. Pipe one in, or use a terminal.');
  // They may be meant, but `echo` on Windows also adds one unasked.
  if (password !== password.trim()) tell('Note: the spaces around the password are part of it.');
  return password;
}
