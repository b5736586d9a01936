import { type ChildProcess, spawn } from 'node:child_process';

const isWindows = process.platform === 'win32';

/** The spawn option that lets `killTree` find all that a process starts. */
export const AS_TREE = { detached: !isWindows };

export function killTree({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (isWindows) spawn('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  } catch {
    // It has just ended.
  }
}
