// Which outcomes of an attempt stay counted, for each kind that is not a guess at a password.
import { expect, test } from 'vitest';
import { useEmailService } from '../support/email-steps.ts';
import { isAboutCounters, newAddress, signUp } from '../support/guesses.ts';
import { finalError } from '../support/in-process.ts';
import { withEmail } from '../support/mail.ts';

const { service, forgot, member, askForCode, answerTo, enterCode } = useEmailService({
  ...withEmail({ signInByCode: {} }),
  guessLimits: { signupsPerAddress: 2, mailPerAddress: 6 },
});

const statusesOf = (length, request) => Array.fromAsync({ length }, async () => (await request()).status);
const failing = (matches) => service.intercept((call, proceed) => (matches(call) ? finalError() : proceed()));

test('a signup counts if it is made or refused, but not in an outage', async () => {
  const ip = newAddress();
  const request = () => signUp(service, 'newcomer', { ip });
  failing((call) => call.service === 'dynamodb' && !isAboutCounters(call));
  expect(await statusesOf(3, request)).toEqual([503, 503, 503]);
  service.intercept();
  expect(await statusesOf(3, request)).toEqual([201, 409, 429]);
  expect(service.auditOf('login_throttled').at(-1)).toMatchObject({ ip });
});

test('a request for a code counts for the mailbox and for its source, unless it is refused or fails', async () => {
  const from = { ip: newAddress() };
  const request = () => askForCode('someone@example.com', {}, from);
  failing((call) => call.service === 'mailer');
  expect(await statusesOf(2, request)).toEqual([503, 503]);
  service.intercept();
  expect(await statusesOf(7, request)).toEqual([202, 202, 202, 202, 202, 429, 429]);
  expect(await statusesOf(2, () => forgot('nobody', from))).toEqual([202, 429]);
});

test('a right mailed code is no guess, and parallel wrong ones stop at the limit', async () => {
  const [{ email }, from] = [await member(), { ip: newAddress() }];
  const newAnswer = async () => answerTo(await askForCode(email), email);
  expect((await enterCode(await newAnswer(), from)).status).toBe(200);
  const answer = await newAnswer();
  const wrong = { ...answer, code: answer.code === '00000000' ? '00000001' : '00000000' };
  expect(await statusesOf(9, () => enterCode(wrong, from))).toEqual(Array(9).fill(401));

  // No guess is counted until all three have read that there is room for one.
  const allHaveRead = Promise.withResolvers();
  let reads = 0;
  service.intercept(async ({ operation }, proceed) => {
    if (operation === 'UpdateItem') await allHaveRead.promise;
    const reply = await proceed();
    if (operation === 'BatchGetItem' && ++reads === 3) allHaveRead.resolve();
    return reply;
  });
  const replies = await Promise.all([1, 2, 3].map(() => enterCode(wrong, from)));
  service.intercept();
  const later = await statusesOf(2, () => enterCode(wrong, from));
  expect([...replies.map(({ status }) => status), ...later].sort()).toEqual([401, 429, 429, 429, 429]);
});

test('a message that fails is not counted, and one too many is dropped with no throttled login', async () => {
  const { email } = await member();
  await forgot(email);
  const [job] = service.mailJobs.splice(0);
  failing((call) => call.service === 'ses');
  await expect(service.deliverMail([job])).rejects.toThrow();
  service.intercept();
  const throttled = service.auditOf('login_throttled');
  expect(await service.deliverMail(Array(6).fill(job))).toHaveLength(5);
  expect(service.auditOf('login_throttled')).toEqual(throttled);
});
