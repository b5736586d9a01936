import { type FirebaseProject, firebaseHash, requireProject } from './firebase-project.ts';
import { type Row, RowFault } from './row.ts';
import type { Source } from './source.ts';

const WITHHELD = Buffer.from('REDACTED').toString('base64');

function hashOf(row: Row, project: FirebaseProject | undefined): string | null {
  const hash = row.text('passwordHash');
  if (hash === undefined) return null;
  if (hash === WITHHELD) {
    throw new RowFault('Firebase withheld its hash. Export with an account that may read password hashes.');
  }
  return firebaseHash(requireProject(project), row.required('salt'), hash);
}

/** What `firebase auth:export` writes. */
export const firebase: Source = {
  name: 'Firebase',
  telltales: ['localId'],

  userOf(row, { firebaseProject }) {
    const email = row.text('email') ?? null;
    return {
      userId: row.required('localId'),
      username: row.firstOf('email', 'phoneNumber'),
      passwordHash: hashOf(row, firebaseProject),
      email,
      emailVerified: email !== null && row.flag('emailVerified'),
      disabled: row.flag('disabled'),
      claims: row.object('customAttributes'),
      createdAt: row.time('createdAt'),
    };
  },
};
