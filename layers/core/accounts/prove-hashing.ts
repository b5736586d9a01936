import { verifyPassword } from './password-hash.ts';

const PASSWORD = 'baton runtime check';
/** Made by Argon2's reference program, at the cost that Baton uses. */
const HASH =
  '$argon2id$v=19$m=19456,t=2,p=1$c2l4dGVlbiBieXRlIHNhbA$mSMB4oiLacYTIXYNjfHescJRLO5nx14Bv/qgIRPPV2M';

/** Node has Argon2 only from 24.7, and only if built with OpenSSL 3.2 or later. AWS promises neither. */
export async function proveHashing(): Promise<void> {
  try {
    if (!(await verifyPassword(PASSWORD, HASH))) throw new Error('It gave a wrong hash.');
  } catch (cause) {
    const { node, openssl } = process.versions;
    throw new Error(
      `This Lambda runtime (Node ${node}, OpenSSL ${openssl}) can't hash a password with Argon2id, so nobody could log in. ` +
        'Baton needs Node 24.7 or later with OpenSSL 3.2 or later.',
      { cause },
    );
  }
}
