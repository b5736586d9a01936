import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { AdminError } from '../../client/admin/error.ts';
import { withRetries } from '../../tools/cli/moving/retry.ts';
import { sendUsers } from '../../tools/cli/moving/send-users.ts';

function source(count, { claims = {}, thenThrow = undefined } = {}) {
  const file = {
    read: 0,
    async *[Symbol.asyncIterator]() {
      while (file.read < count) yield { row: ++file.read, user: { userId: String(file.read), claims } };
      if (thenThrow) throw thenThrow;
    },
  };
  return file;
}
const imported = (users) => users.map(({ userId }) => ({ status: 'imported', userId }));

test('reading waits for the service, and outcomes come in the order of the file', async () => {
  const file = source(5000);
  const first = Promise.withResolvers();
  const send = vi.fn(async (users) => imported(users));
  send.mockImplementationOnce((users) => first.promise.then(() => imported(users)));
  const rows = [];
  const sending = sendUsers(file, send, ({ row }) => rows.push(row));
  await nextTurn();
  expect({ read: file.read, sent: send.mock.calls.length, rows }).toEqual({ read: 2000, sent: 4, rows: [] });
  first.resolve();
  await sending;
  expect(rows).toEqual(Array.from({ length: 5000 }, (_, index) => index + 1));
});

test('large rows go in smaller batches', async () => {
  const send = vi.fn(async (users) => imported(users));
  await sendUsers(source(500, { claims: { note: 'x'.repeat(4000) } }), send, () => {});
  expect(Math.max(...send.mock.calls.map(([users]) => JSON.stringify(users).length))).toBeLessThan(300_000);
});

test('the rows before a break in the file go in', async () => {
  const report = vi.fn();
  const file = source(510, { thenThrow: new Error('cut short') });
  await expect(sendUsers(file, async (users) => imported(users), report)).rejects.toThrow('cut short');
  expect(report).toHaveBeenCalledTimes(510);
});

test('a batch that fails stops the reading, and those in flight are still reported', async () => {
  const [file, report] = [source(50_000), vi.fn()];
  const send = vi.fn(async (users) => imported(users)).mockRejectedValueOnce(new Error('down'));
  await expect(sendUsers(file, send, report)).rejects.toThrow('down');
  expect([file.read, report.mock.calls.length]).toEqual([2000, 1500]);
});

test.each([
  ['temporarily_unavailable', 3],
  ['invocation_failed', 1],
])('a call that fails with %s is made %i times', async (code, times) => {
  const call = vi.fn().mockRejectedValue(new AdminError(code, 'No.'));
  await expect(withRetries(call, [0, 0])).rejects.toMatchObject({ code });
  expect(call).toHaveBeenCalledTimes(times);
});
