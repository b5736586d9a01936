import { createUser } from '../../accounts/create-user.ts';
import { limitSignups } from '../../accounts/guessing/limits.ts';
import { requireStrongPassword } from '../../accounts/password-rules.ts';
import type { Grant } from '../../sessions/grant.ts';
import { currentSigningKey } from '../../tokens/keys/key-ring.ts';
import { type SessionRequest, startSession } from '../start-session.ts';
import type { Credentials } from './credentials.ts';

export async function signUp(
  { username, password, ip }: Credentials,
  request: SessionRequest,
): Promise<Grant> {
  await requireStrongPassword(password, username);
  // Before the account is made, so that a missing key leaves the name free for another try.
  await currentSigningKey();
  return limitSignups(username, ip, async () => {
    const account = await createUser(username, password);
    return startSession({ userId: account.userId, account }, request);
  });
}
