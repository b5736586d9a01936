import { type FirebaseProject, firebaseHash, requireProject } from './firebase-project.ts';
import { identitiesOf } from './identities.ts';
import { profileOf } from './profile.ts';
import { type Row, RowFault } from './row.ts';
import type { Source } from './source.ts';

const WITHHELD = Buffer.from('REDACTED').toString('base64');
/** These are in the list of providers too, and have fields of their own. */
const OWN_PROVIDERS = ['password', 'phone'];

function hashOf(row: Row, project: FirebaseProject | undefined): string | null {
  const hash = row.text('passwordHash');
  if (hash === undefined) return null;
  if (hash === WITHHELD) {
    throw new RowFault('Firebase withheld its hash. Export with an account that may read password hashes.');
  }
  if (hash.startsWith('fakeHash:')) {
    throw new RowFault(
      "It is from Firebase's emulator, which keeps passwords in the clear. Remove its passwordHash, and set a password after the import with baton users set-password.",
    );
  }
  return firebaseHash(requireProject(project), row.required('salt'), hash);
}

/** What `firebase auth:export` writes. */
export const firebase: Source = {
  name: 'Firebase',
  recognises: (has) => has('localId'),
  mayLack: ['links to providers', 'second factors'],

  userOf(row, { firebaseProject }) {
    const email = row.text('email') ?? null;
    const providers = row.rows('providerUserInfo').map((link) => ({
      provider: link.text('providerId'),
      subject: link.text('rawId'),
      email: link.text('email'),
    }));
    const links = providers.filter(({ provider = '' }) => !OWN_PROVIDERS.includes(provider));
    const identities = identitiesOf(row, links);
    const passwordHash = hashOf(row, firebaseProject);
    // Someone who signs in by a mailed link has this provider too, so the row is not refused.
    if (passwordHash === null && providers.some(({ provider }) => provider === 'password'))
      row.lose({ kind: 'password' });
    return {
      userId: row.required('localId'),
      username: row.firstOf('email', 'phoneNumber', ...(identities ? ['localId'] : [])),
      passwordHash,
      email,
      emailVerified: email !== null && row.flag('emailVerified'),
      ...profileOf(row, { name: row.glance('displayName'), picture: row.glance('photoUrl') }, email),
      disabled: row.flag('disabled'),
      claims: row.object('customAttributes'),
      createdAt: row.time('createdAt'),
      identities,
    };
  },
};
