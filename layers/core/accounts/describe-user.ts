import type { User } from '../contract/admin.ts';
import { type Account, emailOf } from './account.ts';
import { summariseMethods } from './methods/methods.ts';

/** All that a team's own code learns of an account. It holds no hash and no secret. */
export const describeUser = (account: Account): User => ({
  userId: account.userId,
  username: account.username ?? null,
  email: emailOf(account) ?? null,
  emailVerified: account.emailVerified ?? false,
  name: account.name ?? null,
  picture: account.picture ?? null,
  locale: account.locale ?? null,
  claims: JSON.parse(account.claims),
  disabled: account.disabled ?? false,
  createdAt: new Date(account.createdAt).toISOString(),
  methods: summariseMethods(account),
});
