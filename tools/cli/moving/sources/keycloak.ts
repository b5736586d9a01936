import { plainName } from '../losses.ts';
import { identitiesOf } from './identities.ts';
import { credentialsOf } from './keycloak-credentials.ts';
import { profileOf } from './profile.ts';
import { RowFault } from './row.ts';
import type { Source } from './source.ts';

const TELLTALES = [
  'credentials',
  'createdTimestamp',
  'federatedIdentities',
  'realmRoles',
  'requiredActions',
  'serviceAccountClientId',
];

export const KEYCLOAK_ADVICE =
  'Export them with kc.sh export --realm NAME --file FILE, or import the files named NAME-users-N.json.';

/** The users that `kc.sh export` writes, in a realm's file or in files of their own. */
export const keycloak: Source = {
  name: 'Keycloak',
  recognises: (has) => has('username') && !has('password_hash', 'password') && has(...TELLTALES),
  logsInByAddress: true,
  keepsUnverified: () => true,

  userOf(row) {
    if (row.value('serviceAccountClientId') !== undefined) {
      row.lose({ kind: 'service_account' });
      return undefined;
    }
    // An import never overwrites an account, so one that came in without its password could not get it later.
    if (row.has('access') && !row.has('credentials')) {
      throw new RowFault(
        `It is from Keycloak's Admin API, which leaves out users' passwords. ${KEYCLOAK_ADVICE}`,
      );
    }
    if (!row.has('username') && row.text('id')?.startsWith('f:')) {
      throw new RowFault(
        'It is a federated user, whose name and password are in a store outside Keycloak. Export them from that store, or see the guide "Migrate users as they log in".',
      );
    }
    const { passwordHash, totp } = credentialsOf(row);
    if (totp || row.losses.some(({ kind }) => kind === 'second_factor')) row.passOver('totp');
    if (row.value('federationLink') !== undefined && !passwordHash)
      row.lose({ kind: 'password', name: 'federationLink' });
    const actions = (row.list('requiredActions') ?? []).filter((action) => typeof action === 'string');
    for (const action of actions.filter((each) => each !== 'VERIFY_EMAIL')) {
      row.lose({ kind: 'required_action', name: plainName(action) });
    }
    // Extensions keep phone numbers and the like here, each in a list.
    const attributes = Object.entries(row.object('attributes') ?? {}).map(([name, values]) =>
      row.part({ [name]: Array.isArray(values) && values.length === 1 ? values[0] : values }),
    );
    const attribute = (name: string): unknown => attributes.find((part) => part.has(name))?.glance(name);
    const foreign = {
      nameParts: [row.glance('firstName'), row.glance('lastName')],
      picture: attribute('picture'),
      locale: attribute('locale'),
    };
    const links = row.rows('federatedIdentities').map((link) => ({
      provider: link.text('identityProvider'),
      subject: link.text('userId'),
      email: link.text('userName'),
    }));
    const email = row.text('email') ?? null;
    const emailVerified = email !== null && row.flag('emailVerified');
    return {
      userId: row.text('id'),
      username: row.firstOf('username', 'email'),
      passwordHash,
      email,
      emailVerified,
      mustVerifyEmail: (email !== null && !emailVerified && actions.includes('VERIFY_EMAIL')) || undefined,
      ...profileOf(row, foreign, email),
      // Keycloak lets nobody in whom its file does not enable.
      disabled: !row.flag('enabled'),
      createdAt: row.time('createdTimestamp'),
      totp,
      identities: identitiesOf(row, links),
    };
  },
};
