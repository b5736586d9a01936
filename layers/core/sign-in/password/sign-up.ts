import { createUser } from '../../accounts/create-user.ts';
import { limitSignups } from '../../accounts/guessing/limits.ts';
import { requireStrongPassword } from '../../accounts/password-rules.ts';
import { foldUsername } from '../../contract/username.ts';
import { currentSigningKey } from '../../tokens/keys/key-ring.ts';
import { type SessionRequest, startSession } from '../start-session.ts';
import type { Credentials, DeviceProof } from './credentials.ts';
import { type SignedIn, tokenToKeep } from './known-device.ts';

export async function signUp(
  { username, password, ip }: Credentials,
  request: SessionRequest,
  proof: DeviceProof,
): Promise<SignedIn> {
  await requireStrongPassword(password, username);
  // Before the account is made, so that a missing key leaves the name free for another try.
  await currentSigningKey();
  const keptToken = tokenToKeep(proof, request);
  const grant = await limitSignups({ name: foldUsername(username), ip, keptToken }, async () => {
    const account = await createUser(username, password);
    return startSession({ userId: account.userId, account }, request);
  });
  return { grant, deviceToken: keptToken };
}
