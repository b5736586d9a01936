import { createAdminClient } from '../../../dist/admin.js';

const adminAt = (functionName) => createAdminClient({ functionName });

/** A backend, whose route takes `{through, action, input}`. `through` is the variable that holds the function's ARN. */
export async function handler({ body }) {
  const { through, action, input } = JSON.parse(body);
  const call = adminAt(process.env[through])[action];
  return call(input).catch(({ name, code, message }) => ({ name, code, message }));
}

/** A `signInHook` that counts a user's logins in their claims, unless the login asks to be refused. */
export async function hook({ userId, context }) {
  if (context === 'refuse') return { refused: true };
  const admin = adminAt(process.env.ADMIN);
  const { user } = await admin.findUser({ userId, actor: 'hook' });
  const counted = { logins: (user?.claims.logins ?? 0) + 1 };
  if (context === 'count') await admin.setClaims({ userId, claims: counted, actor: 'hook' });
  if (context === 'update') await admin.updateClaims({ userId, set: counted, actor: 'hook' });
  return { claims: { answered: true } };
}

/** An `email.sender` that only logs what it has looked up. */
export async function sender({ kind, to }) {
  const { user } = await adminAt(process.env.ADMIN).findUser({ username: to });
  console.log(`sent ${kind} to ${user?.userId}`);
}
