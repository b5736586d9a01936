import { appendFileSync } from 'node:fs';

/** Stands for both a `signInHook` and an `email.sender`. */
export async function handler(event) {
  if ('subject' in event) return appendFileSync(process.env.TEST_OUTBOX, `${JSON.stringify(event)}\n`);
  if (event.context?.invitation === 'good') return { claims: { team: 'blue' } };
  return event.event === 'login' ? {} : { refused: true, message: 'You need an invitation.' };
}
