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
  if (context !== 'count') return {};
  await admin.setClaims({ userId, claims: { logins: (user.claims.logins ?? 0) + 1 }, actor: 'hook' });
  return {};
}

/** An `email.sender` that only logs what it has looked up. */
export async function sender({ kind, to }) {
  const { user } = await adminAt(process.env.ADMIN).findUser({ username: to });
  console.log(`sent ${kind} to ${user?.userId}`);
}
