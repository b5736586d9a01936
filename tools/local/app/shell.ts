import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { AS_TREE, killTree } from '../host/process-tree.ts';

/** Node quotes the line that threw, and in the minified CDK that is a whole file. */
const MAX_LINE_LENGTH = 2000;
const MAX_OUTPUT_LENGTH = 1024 * 1024;

/** Runs a command to its end, or until `signal` aborts. Gives the readable lines of what it printed. */
export async function runInShell(
  command: string,
  { cwd, env, signal }: { cwd: string; env: NodeJS.ProcessEnv; signal: AbortSignal },
): Promise<{ succeeded: boolean; lines: string[] }> {
  signal.throwIfAborted();
  const child = spawn(command, {
    cwd,
    env,
    shell: true,
    ...AS_TREE,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk) => {
      output = (output + chunk).slice(-MAX_OUTPUT_LENGTH);
    });
  }
  const kill = (): void => killTree(child);
  signal.addEventListener('abort', kill);
  const [code] = await once(child, 'close').finally(() => signal.removeEventListener('abort', kill));
  signal.throwIfAborted();
  const lines = stripVTControlCharacters(output)
    .replaceAll('\t', '  ')
    .split(/[\r\n]+/);
  return {
    succeeded: code === 0,
    lines: lines.filter((line) => line.trim() !== '' && line.length <= MAX_LINE_LENGTH),
  };
}
