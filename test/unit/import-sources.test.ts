// What each system's export keeps, and that the rest is counted.
import { Secret } from 'otpauth';
import { describe, expect, test } from 'vitest';
import { checkPassword, faultOfHash } from '../../layers/core/accounts/password-hash.ts';
import { ImportTally } from '../../tools/cli/moving/import-tally.ts';
import { Losses } from '../../tools/cli/moving/losses.ts';
import { useRealHash } from '../support/hashing.ts';
import { keptOf, outline, read } from '../support/read-users.ts';
import {
  EXPORTS,
  hashes,
  keycloakCredential,
  keycloakPassword,
  keycloakRealm,
  keycloakUser,
  ndjson,
  passwords,
} from '../support/user-exports.ts';

useRealHash();

const HASH = hashes['bcrypt 2b'].short;
const ANN = 'ann@x.test';
const GOOGLE = { provider: 'google', issuer: 'https://accounts.google.com', subject: '1077' };
const APPLE = { provider: 'apple', issuer: 'https://appleid.apple.com', subject: '001.a' };
const refusal = (pattern) => ({ reason: expect.stringMatching(pattern) });

const ROWS = {
  Auth0: (fields) => ({ _id: '1', tenant: 't', email: ANN, passwordHash: HASH, ...fields }),
  Baton: (fields) => ({ username: ANN, password_hash: HASH, ...fields }),
  'Better Auth': (fields) => ({
    id: '1',
    name: 'A',
    email: ANN,
    emailVerified: 1,
    image: null,
    password: HASH,
    ...fields,
  }),
  Clerk: (fields) => ({ id: '1', password_digest: HASH, password_hasher: 'bcrypt', email: ANN, ...fields }),
  Django: (fields) => ({ model: 'auth.user', pk: 1, fields: { email: ANN, password: HASH, ...fields } }),
  Firebase: (fields) => ({ localId: '1', email: ANN, ...fields }),
  Keycloak: (fields) => keycloakUser(ANN, { email: ANN, ...fields }),
  Supabase: (fields) => ({ id: '1', email: ANN, encrypted_password: HASH, ...fields }),
};

describe.each(Object.entries(ROWS))('a row of %s', (name, row) => {
  test.each(['ta..ro@example.jp', 'jo@localhost', 'zoë@x.test', 'jo smith@x.test'])(
    'with the address %s comes in under that name, and the address is named',
    async (email) => {
      const fields = ['Baton', 'Keycloak'].includes(name) ? { username: email, email } : { email };
      expect(await keptOf(row(fields), { emailsVerified: true })).toMatchObject({
        username: email,
        email: null,
        emailVerified: false,
        lost: [`odd_address ${email}`],
      });
    },
  );

  test('counts the ways in of fields that nothing reads, or is refused for them', async () => {
    const fields = {
      backupEmail: 'old@x.test',
      contact_email: ANN.toUpperCase(),
      mobile: '+1 555 0100',
      phone_confirmed_at: '2020-01-01',
      github_id: 7,
      facebook_id: null,
      passkeys: [{}],
      saml_accounts: [],
      lockout_end: '2999-01-01',
      colour: 'red',
    };
    const kept = await keptOf(row(fields));
    if (name === 'Baton') return expect(kept).toEqual(refusal(/does not know/));
    expect(kept.lost).toEqual([
      'other_address backupEmail',
      'phone_number',
      'identity github_id',
      'passkey passkeys',
      'possible_ban lockout_end',
    ]);
  });

  test('counts a column that is skipped, and what it held', async () => {
    const skipColumns = ['Colour', 'is-suspended', 'empty'];
    expect(
      (await keptOf(row({ colour: 'red', isSuspended: true, empty: '' }), { skipColumns })).lost,
    ).toEqual(['skipped_column colour', 'skipped_column isSuspended', 'ban isSuspended']);
  });
});

test.each([{ status: 'Suspended' }, { account_locked: 1 }, { user_enabled: 'no' }, { bannedUntil: '2999' }])(
  '%j refuses the row, unless the user is banned anyway',
  async (fields) => {
    expect(await keptOf(ROWS.Firebase(fields))).toEqual(refusal(/looks like a ban.*--skip-column/));
    expect(await keptOf(ROWS.Firebase({ ...fields, disabled: true }))).toMatchObject({ lost: [] });
  },
);

test.each(['o’neil@x.test', '\u200bceo@x.test', 'ｂoss@x.test'])(
  'the address %j is kept, and the loss of its verified mark is named',
  async (email) => {
    expect(await keptOf(ROWS.Baton({ email, email_verified: true }))).toMatchObject({
      emailVerified: false,
      lost: [`unsure_address ${email}`],
    });
  },
);

test.each([
  ['a name that is nearly an address', { username: 'a..b@x.test' }, 'odd_address a..b@x.test'],
  ['a hash where the address should be', { email: HASH }, 'odd_address'],
  ['a password there', { email: 'tulip7' }, 'odd_address'],
])('%s is counted, and shown only if it is like an address', async (_name, fields, loss) => {
  expect(await keptOf(ROWS.Baton(fields))).toMatchObject({ email: null, lost: [loss] });
});

test('the columns that are not known are named with the flag that skips them', async () => {
  const file = `username,First Name,password_hash,plan,enabled\nann,Ann,,pro,true\n`;
  await expect(read(file)).rejects.toThrow(/"enabled" marks bans.*--skip-column "First Name,plan"\.$/);
  expect(await outline(file, { skipColumns: ['first_name', 'plan', 'enabled'] })).toEqual(['ann']);
});

test("a column that is skipped does not make the file another system's", async () => {
  expect(await outline('_id,username,password_hash\n1,ann,\n', { skipColumns: ['_id'] })).toEqual(['ann']);
});

test('a field of a user that is named like a list of users is none', async () => {
  const row = ROWS.Firebase({ users: [{ localId: '2', email: 'forged' }] });
  expect(await outline(JSON.stringify([row]))).toEqual([ANN]);
  for (const alone of [ROWS.Supabase({ users: row.users }), ROWS.Firebase({ users: [{ name: 'Ben' }] })])
    expect(await outline(JSON.stringify(alone, null, 1))).toEqual([ANN]);
});

test.each([
  [
    'Firebase',
    {
      providerUserInfo: [
        { providerId: 'password', rawId: ANN },
        { providerId: 'google.com', rawId: '1077', email: 'a..b@x.test' },
        { providerId: 'google.com', rawId: '1078' },
        { providerId: 'apple.com', rawId: '001.a' },
        { providerId: 'facebook.com', rawId: '5' },
      ],
      phoneNumber: '+15550100',
    },
    {
      identities: [GOOGLE, APPLE],
      lost: ['identity google.com', 'identity facebook.com', 'password', 'phone_number'],
    },
  ],
  [
    'Firebase',
    { email: null, providerUserInfo: [{ providerId: 'google.com', rawId: '1077' }] },
    { username: '1', identities: [GOOGLE] },
  ],
  ['Firebase', { email: null, phoneNumber: '+15550100' }, { username: '+15550100', lost: [] }],
  ['Firebase', { password: 'tulip7' }, { lost: ['password password'] }],
  [
    'Firebase',
    { passwordHash: 'fakeHash:salt=s:password=tulip7', salt: 's' },
    refusal(/^It is from Firebase's emulator(?!.*tulip7)/),
  ],
  [
    'Supabase',
    { raw_app_meta_data: { providers: ['email', 'google'] }, phone: '15550100', email_change: 'new@x.test' },
    { identities: undefined, lost: ['identity google', 'phone_number', 'other_address email_change'] },
  ],
  [
    'Supabase',
    { raw_app_meta_data: { provider: 'google' }, identities: [{ provider: 'google', provider_id: '1077' }] },
    { identities: [GOOGLE], lost: [] },
  ],
  [
    'Supabase',
    { banned_until: '2999-01-01 00:00:00+00' },
    { disabled: true, lost: ['ban_end 2999-01-01T00:00:00.000Z'] },
  ],
  ['Supabase', { factors: [{ factor_type: 'totp' }] }, refusal(/second factor/)],
  [
    'Auth0',
    {
      username: 'ann',
      identifiers: [
        { type: 'email', value: 'b@x.test', verified: true },
        { type: 'phone_number', value: '+15550100' },
      ],
    },
    {
      email: ANN,
      emailVerified: undefined,
      lost: ['other_address b@x.test', 'phone_number', 'login_by_address'],
    },
  ],
  [
    'Better Auth',
    {
      banned: true,
      banExpires: 3_247_214_400_000,
      accounts: [
        { providerId: 'google', accountId: '1077' },
        { providerId: 'github', accountId: '7' },
      ],
    },
    {
      disabled: true,
      identities: [GOOGLE],
      lost: [expect.stringMatching(/^ban_end 2072/), 'identity github'],
    },
  ],
  [
    'Supabase',
    { raw_app_meta_data: { provider: `sso:${'0'.repeat(36)}` }, is_sso_user: true },
    { lost: ['identity sso'] },
  ],
  ['Django', { username: 'ann' }, { email: ANN, lost: ['login_by_address'] }],
  ['Django', { guardian_name: 'Mum', factors: [1] }, { lost: [] }],
  ['Django', { mfa: 'Fine arts' }, refusal(/--drop-second-factors.*--skip-column "mfa"/)],
  [
    'Django',
    { status: 'Active', state: 'Ohio', role: 'editor', can_login: true, login_count: 0 },
    { lost: [] },
  ],
  ['Auth0', { guardian_authenticators: [{}] }, refusal(/second factor/)],
  [
    'Auth0',
    { app_metadata: { blocked: true, mfa: { totp: 'A' }, banned: null, provider: 'x' } },
    { lost: ['possible_ban app_metadata.blocked', 'second_factor app_metadata.mfa'] },
  ],
  ['Better Auth', { password: null, accounts: [{ providerId: 'credential' }] }, refusal(/not its password/)],
  ['Better Auth', { providerId: 'credential', accountId: '1' }, { passwordHash: HASH }],
  ['Clerk', { user_id: '77' }, { userId: '1' }],
  ['Clerk', { password_digest: '', password: 'tulip7' }, { passwordHash: null, lost: ['password password'] }],
  ['Clerk', { verified_email_addresses: `${ANN} other` }, { emailVerified: true }],
  [
    'Clerk',
    { email: null, username: 'ann', email_addresses: [{ email_address: ANN, verification: null }] },
    { email: null, lost: [`other_address ${ANN}`] },
  ],
  ['Better Auth', { twoFactorEnabled: true }, refusal(/second factor/)],
  ['Better Auth', { createdAt: 1_614_834_367 }, { createdAt: '2021-03-04T05:06:07.000Z' }],
  [
    'Clerk',
    { email: null, email_addresses: `${ANN}|b@x.test, c@x.test d@x.test` },
    { email: ANN, lost: ['b', 'c', 'd'].map((name) => `other_address ${name}@x.test`) },
  ],
  [
    'Clerk',
    { email: null, username: 'ann', email_addresses: [ANN] },
    { email: ANN, lost: ['login_by_address'] },
  ],
  [
    'Clerk',
    { email: null, username: 'ann', unverified_email_addresses: ANN },
    { email: null, lost: [`other_address ${ANN}`] },
  ],
  [
    'Clerk',
    { primary_phone_number: '+15550100', verified_phone_numbers: '+15550100' },
    { lost: ['phone_number'] },
  ],
  ['Clerk', { locked: true, lockout_expires_in_seconds: 60 }, { disabled: undefined, lost: ['lock'] }],
  ['Clerk', { deprovisioned: true, banned: false }, { disabled: true, lost: [] }],
  ['Clerk', { locked: true, banned: false }, { disabled: true, lost: [] }],
  [
    'Clerk',
    { totp_secret: 'A', totp_enabled: true, backup_codes: ['a'] },
    { totp: { secret: 'A' }, lost: ['spare_factor backup_codes'] },
  ],
  ['Clerk', { two_factor_enabled: true }, refusal(/second factor/)],
  ['Clerk', { password_digest: null, password_enabled: true }, { passwordHash: null, lost: ['password'] }],
])('%s: %j', async (name, fields, kept) => {
  expect(await keptOf(ROWS[name](fields))).toMatchObject(kept);
});

test.each([
  { status: 'permanently_banned' },
  { status: 'B' },
  { state: 'LOCKED_OUT' },
  { roles: ['staff', 'Banned user'] },
  { is_blacklisted: true },
  { terminated: true },
  { revoked_at: '2020-01-01' },
  { can_login: false },
  { isApproved: 0 },
])('%j is counted as a possible ban, unless the user is banned anyway', async (fields) => {
  expect((await keptOf(ROWS.Django(fields))).lost).toEqual([`possible_ban ${Object.keys(fields)}`]);
  expect((await keptOf(ROWS.Django({ ...fields, is_active: false }))).lost).toEqual([]);
});

test('the value of a field that is only guessed at is never passed on', async () => {
  const fields = { email_pass: 'P@tulip7', mail_url: 'smtp://bob:tulip7@x.test' };
  const dump = ndjson([ROWS.Django(fields), { model: 'shop.profile', pk: 1, fields }]);
  for (const skipColumns of [[], ['email_pass']]) {
    const rows = JSON.stringify(await read(dump, { skipColumns }));
    expect(rows).toContain('mail_url');
    expect(rows).not.toContain('tulip7');
  }
});

describe('--emails-verified', () => {
  const claimed = { id: 'a', email_address: ANN, verification: { status: 'unverified' } };

  test.each([
    ['Keycloak', { emailVerified: false }, false],
    ['Keycloak', { emailVerified: undefined }, true],
    ['Better Auth', { emailVerified: false }, false],
    ['Clerk', { email: null, primary_email_address_id: 'a', email_addresses: [claimed] }, false],
    ['Clerk', { primary_email_address: ANN, verified_email_addresses: '' }, true],
    ['Clerk', {}, true],
    ['Auth0', { email_verified: false }, true],
  ])('in a row of %s with %j gives %s', async (name, fields, emailVerified) => {
    expect(await keptOf(ROWS[name](fields), { emailsVerified: true })).toMatchObject({ emailVerified });
  });

  test.each([
    ['Django', true],
    ['Clerk', true],
    ['Keycloak', false],
  ])('is suggested only if the file records nothing: %s', async (name, isSuggested) => {
    const [row] = await read(ndjson([ROWS[name]({ username: 'ann' })]));
    const tally = new ImportTally();
    tally.add({ ...row, status: 'imported' });
    const summary = tally.summary({ dryRun: true }).join();
    expect(summary).toContain('Logging in by an address');
    expect(summary.includes('--emails-verified')).toBe(isSuggested);
  });
});

test('second factors that are dropped on purpose are counted', async () => {
  const lostOf = async (row) => (await keptOf(row, { dropSecondFactors: true })).lost;
  expect(await lostOf(ROWS.Clerk({ totp_secret: 'A' }))).toEqual(['second_factor totp']);
  expect(await lostOf(ROWS.Firebase({ mfaInfo: [{}] }))).toEqual(['second_factor mfaInfo']);
});

test("Firebase's CSV keeps a link to Google, unless something else has slipped into its place", async () => {
  const line = (id, googleId) =>
    `${[id, `${id}@x.test`, true, ...Array(4), googleId, ...Array(3), '5', ...Array(16)]},\n`;
  expect(await read(line('a', '1077') + line('b', 'https://x.test/photo'))).toMatchObject([
    { user: { identities: [GOOGLE] }, losses: [{ name: 'facebook.com' }] },
    { user: { identities: undefined }, losses: [{ name: 'google.com' }, { name: 'facebook.com' }] },
  ]);
});

test("Firebase's CSV of 52 columns keeps a link to Apple, and is told from one whose cells have slipped", async () => {
  const line = (id, cells) => `${Object.assign(Array(52), [id, `${id}@x.test`, true], cells)},\n`;
  const file = line('a', { 23: 1_700_000_000_000, 28: '001.a.2', 48: 'y' }) + line('b', { 24: 1, 28: '{}' });
  expect(await read(file)).toMatchObject([
    { user: { identities: [{ ...APPLE, subject: '001.a.2' }] }, losses: [{ name: 'yahoo.com' }] },
    refusal(/not a row of Firebase's/),
  ]);
});

test.each([
  ['pk', 1, 2],
  ['name', ['ann'], ['ben']],
])(
  "allauth's addresses that point at a %s are counted unless their user keeps them",
  async (_by, ann, ben) => {
    const users = [
      ROWS.Django({ username: 'ann' }),
      { ...ROWS.Django({ username: 'ben', email: '' }), pk: 2 },
    ];
    const addresses = [
      [ann, ANN.toUpperCase()],
      [ann, 'new@x.test'],
      [ben, ANN],
    ].map(([user, email]) => ({ model: 'account.emailaddress', fields: { user, email, primary: true } }));
    expect(await outline(ndjson([...users, ...addresses]))).toEqual([
      'ann',
      'ben',
      '4: other_address new@x.test',
      `5: other_address ${ANN}`,
    ]);
    expect(await outline(ndjson([...addresses, ...users]))).toEqual([
      'ann',
      'ben',
      '2: other_address account.emailaddress',
      '3: other_address account.emailaddress',
    ]);
  },
);

test("the rows of Django's other models are looked over if they are about a user", async () => {
  const rows = [
    ['shop.extra', { user: 1, is_banned: true, totp_secret: 'A', phone: '+15550100' }],
    ['shop.profile', { blocked: true }],
    ['shop.userban', { target_user: 1, reason: 'spam' }],
    ['shop.product', { deleted: true }],
  ].map(([model, fields]) => ({ model, pk: 1, fields }));
  expect(await outline(ndjson([ROWS.Django({}), ...rows]))).toEqual([
    ANN,
    '2: possible_ban shop.extra.is_banned,second_factor shop.extra.totp_secret,phone_number shop.extra',
    '3: possible_ban shop.profile.blocked',
    '4: possible_ban shop.userban',
  ]);
});

test("the ways in that Django's other apps keep are reported", async () => {
  const dump = ndjson([
    ROWS.Django({}),
    { model: 'otp_totp.totpdevice', pk: 1, fields: { user: 1, confirmed: true } },
    { model: 'otp_totp.totpdevice', pk: 2, fields: { user: 1, confirmed: false } },
    {
      model: 'socialaccount.socialaccount',
      pk: 1,
      fields: { user: 1, provider: 'github', last_login: null },
    },
    { model: 'account.emailaddress', pk: 1, fields: { user: 1, email: ANN, primary: true } },
    { model: 'account.emailaddress', pk: 2, fields: { user: 1, email: 'b@x.test', primary: false } },
  ]);
  const counted = ['4: identity github', '6: other_address b@x.test'];
  expect(await outline(dump)).toEqual([
    ANN,
    expect.stringMatching(/^2: It is a second factor.* of the user 1,/),
    ...counted,
  ]);
  expect(await outline(dump, { dropSecondFactors: true })).toEqual([
    ANN,
    '2: second_factor otp_totp.totpdevice',
    ...counted,
  ]);
});

describe('a list that leaves out the hashes gives only the users who have no password', () => {
  test("Clerk's Backend API", async () => {
    const address = (id, email_address, status) => ({ id, email_address, verification: { status } });
    const link = (provider, provider_user_id, status) => ({
      provider,
      provider_user_id,
      verification: { status },
    });
    const user = {
      id: 'user_1',
      username: null,
      primary_email_address_id: 'idn_2',
      email_addresses: [address('idn_1', 'b@x.test', 'unverified'), address('idn_2', ANN, 'verified')],
      external_accounts: [link('oauth_google', '1077', 'verified'), link('oauth_apple', '2', 'unverified')],
      web3_wallets: [{ web3_wallet: '0x1' }],
      password_enabled: false,
      two_factor_enabled: false,
      mfa_disabled_at: 1_700_000_000_000,
      banned: true,
    };
    expect(await read(JSON.stringify({ data: [user, { ...user, password_enabled: true }] }))).toMatchObject([
      {
        user: { username: ANN, emailVerified: true, disabled: true, identities: [GOOGLE] },
        losses: [{ value: 'b@x.test' }, { name: 'web3_wallets' }],
      },
      refusal(/Clerk's Backend API.*CSV/),
    ]);
  });

  test("Auth0's Management API", async () => {
    const user = (provider, user_id) => ({
      user_id: `${provider}|${user_id}`,
      email: ANN,
      identities: [{ provider, user_id }],
      blocked: true,
    });
    const users = [
      user('google-oauth2', '1077'),
      user('auth0', '2'),
      { ...user('github', 3), multifactor: ['guardian'] },
      {
        ...user('auth0', 4),
        multifactor: ['guardian'],
        identities: [{ provider: 'auth0' }, { provider: 'apple' }],
      },
    ];
    expect(await read(JSON.stringify({ start: 0, users }))).toMatchObject([
      { user: { userId: 'google-oauth2|1077', passwordHash: null, disabled: true, identities: [GOOGLE] } },
      refusal(/Auth0's support.*is blocked/),
      refusal(/second factor/),
      refusal(/Auth0's support.*link to apple and their second factor/),
    ]);
  });

  test("Auth0's list with few fields", async () => {
    const row = { user_id: 'auth0|1', email: ANN, email_verified: true, name: 'A' };
    expect(await keptOf(row)).toEqual(refusal(/Auth0's support/));
  });

  test("Auth0's own CSV, whose texts start with an apostrophe", async () => {
    const file = `Id,Nickname,Email,Email Verified,Connection,Created At\n"'google-oauth2|1077","'a","'${ANN}",true,"'google-oauth2",'2020-01-01\n"'auth0|2",,,,,\n`;
    expect(await read(file)).toMatchObject([
      { user: { username: ANN, emailVerified: true, identities: [GOOGLE] } },
      refusal(/Auth0's support/),
    ]);
  });
});

test.each([
  ['name,email,cognito:mfa_enabled,cognito:username\nA,a@x.test,FALSE,a\n', /Cognito.*Migrate users/],
  [
    { Users: [{ Username: 'a', Attributes: [], Enabled: true, UserStatus: 'CONFIRMED' }] },
    /Cognito.*Migrate users/,
  ],
  ['id,name,email,email_verified,image\n1,A,a@x.test,t,\n', /Better Auth.*Join them/],
  [
    [{ id: '1', accountId: '1', providerId: 'credential', userId: '1', password: HASH }],
    /Better Auth.*Join them/,
  ],
  [[ROWS['Better Auth']({ providerId: 'google', accountId: '7', password: null })], /one row for each user/],
  [[{ user_id: '1', app_metadata: {}, custom_password_hash: {} }], /into Auth0.*Convert/],
  [{ users: [{ id: '1', aud: 'authenticated', app_metadata: {} }] }, /Supabase.*auth\.users/],
  [[{ uid: '1', providerData: [], passwordHash: 'AA' }], /Firebase.*auth:export/],
  [keycloakRealm('shop', undefined), /Keycloak.*no users.*kc\.sh export/],
  [keycloakRealm('shop', [keycloakUser('s', { serviceAccountClientId: 'c' })]), /no users.*kc\.sh export/],
])('a file that cannot be imported is named, with what to do: %#', async (file, advice) => {
  await expect(read(typeof file === 'string' ? file : JSON.stringify(file, null, 1))).rejects.toThrow(advice);
});

describe('Keycloak', () => {
  const withCredentials = (...credentials) => keptOf(keycloakUser('ann', { credentials }));
  const inOldSpelling = ({ type, secretData, credentialData }) => {
    const { value, salt } = JSON.parse(secretData);
    return { type, hashedSaltedValue: value, salt, ...JSON.parse(credentialData) };
  };
  const SECRET = 'twenty letters or so';
  const otp = (changes?, value = SECRET) =>
    keycloakCredential(
      'otp',
      { value },
      { subType: 'totp', digits: 6, period: 30, algorithm: 'HmacSHA1', ...changes },
    );
  const named = (...names) => names.map((name) => keycloakUser(name));

  test.each([
    ['argon2', 32],
    ['pbkdf2', 64],
    ['pbkdf2-sha256', 32],
    ['pbkdf2-sha256', 64],
    ['pbkdf2-sha512', 64],
  ])('a password under %s with %i bytes logs in, in either spelling', async (algorithm, length) => {
    const credential = keycloakPassword(algorithm, length);
    const { passwordHash } = await withCredentials({ type: 'password-history' }, credential);
    expect(await checkPassword(passwords.short, passwordHash)).toBe('right-but-foreign');
    expect(await checkPassword('another', passwordHash)).toBe('wrong');
    expect(await withCredentials(inOldSpelling(credential))).toMatchObject({ passwordHash, lost: [] });
  });

  test('PBKDF2 with SHA-1 at 1,300,000 iterations is within the limit', async () => {
    const credential = { ...inOldSpelling(keycloakPassword('pbkdf2', 64)), hashIterations: 1_300_000 };
    expect(await faultOfHash((await withCredentials(credential)).passwordHash)).toBeUndefined();
  });

  test('one-time codes come along, and spare factors are counted', async () => {
    const { base32 } = Secret.fromUTF8(SECRET);
    for (const credential of [
      otp(),
      otp({ secretEncoding: 'BASE32' }, base32),
      { ...inOldSpelling(otp()), type: 'totp' },
    ]) {
      expect(await withCredentials({ type: 'webauthn' }, credential, otp({}, 'another'))).toMatchObject({
        totp: { secret: base32 },
        lost: ['spare_factor webauthn', 'spare_factor otp'],
      });
    }
  });

  test.each([
    [{ credentials: [otp({ digits: 8 })] }, refusal(/second factor \(otp\)/)],
    [{ credentials: [otp({ period: 60 })] }, refusal(/second factor/)],
    [{ credentials: [otp({ algorithm: 'HmacSHA256' })] }, refusal(/second factor/)],
    [{ credentials: [otp({ subType: 'hotp' })] }, refusal(/second factor/)],
    [{ credentials: [{ type: 'webauthn' }] }, refusal(/second factor \(webauthn\)/)],
    [{ credentials: [{ type: 'sms-code' }] }, refusal(/second factor \(sms-code\)/)],
    [{ totp: true }, refusal(/second factor \(totp\)/)],
    [{ credentials: [{ type: 'password', value: 'tulip7' }] }, refusal(/in the clear(?!.*tulip7)/)],
    [
      { credentials: [keycloakCredential('password', { value: 'AA' }, { algorithm: 'md5' })] },
      refusal(/hashed with md5/),
    ],
    [{ credentials: undefined, access: { manage: true } }, refusal(/Admin API.*kc\.sh export/)],
    [
      { credentials: [keycloakCredential('password', { value: HASH }, { algorithm: 'bcrypt' })] },
      { passwordHash: HASH },
    ],
    [{ credentials: [{ type: 'webauthn-passwordless' }] }, { lost: ['passkey'] }],
    [
      { credentials: [{ ...keycloakPassword('pbkdf2'), temporary: true }] },
      { lost: ['required_action UPDATE_PASSWORD'] },
    ],
    [
      { email: ANN, requiredActions: ['VERIFY_EMAIL', 'CONFIGURE_TOTP'] },
      { mustVerifyEmail: true, lost: ['required_action CONFIGURE_TOTP', 'login_by_address'] },
    ],
    [{ federationLink: 'ldap-1' }, { passwordHash: null, lost: ['password federationLink'] }],
    [
      { attributes: { phoneNumber: ['+15550100'], locale: ['de'], mfa: ['false'] } },
      { lost: ['phone_number'] },
    ],
    [{ attributes: { guardianEmail: ['p@x.test'] } }, { lost: ['other_address guardianEmail'] }],
    [{ enabled: undefined }, { disabled: true }],
    [{ serviceAccountClientId: 'shop' }, { lost: ['service_account'] }],
  ])('a user with %j', async (fields, kept) => {
    expect(await keptOf([keycloakUser('ann', fields), ...named('ben')])).toMatchObject(kept);
  });

  const padding = Array(3000).fill({ description: 'x'.repeat(500) });
  const realm = keycloakRealm('shop', named('ann', 'ben'));

  test.each(
    Object.entries({
      'on one line': JSON.stringify(realm),
      'with megabytes around its users': JSON.stringify({ groups: padding, ...realm, components: padding }),
      'alone in an array': JSON.stringify([realm]),
      'in files of users that were joined': ['ann', 'ben']
        .map((name) => JSON.stringify({ realm: 'shop', users: named(name) }, null, 2))
        .join(''),
      'after its file with no users': ndjson([
        keycloakRealm('shop', undefined),
        { realm: 'shop', users: realm.users },
      ]),
      'with its name last': JSON.stringify({ users: realm.users, realm: 'shop' }),
      'with organizations': JSON.stringify({ ...realm, organizations: [{ members: [{ username: 'ann' }] }] }),
      'as its users alone': ndjson(realm.users),
      'that is master, exported alone': JSON.stringify({ ...realm, realm: 'master' }),
    }),
  )('a realm %s', async (_name, file) => {
    expect(await outline(file)).toEqual(['ann', 'ben']);
  });

  test('a user who is too long costs only their row', async () => {
    const users = [keycloakUser('ann', { groups: padding }), ...named('ben')];
    expect(await outline(JSON.stringify(keycloakRealm('shop', users)))).toEqual([
      '1: It is longer than 64 KB.',
      'ben',
    ]);
  });

  test('realms are never mixed', async () => {
    const file = JSON.stringify(
      ['master', 'shop', 'staff'].map((name) => keycloakRealm(name, named(`of-${name}`))),
    );
    const refused = (name) => expect.stringMatching(new RegExp(`realm "${name}".*--realm`));
    expect(await outline(file)).toEqual([refused('master'), 'of-shop', refused('staff')]);
    expect(await outline(file, { realm: 'staff' })).toEqual([
      '1: other_realm master',
      '2: other_realm shop',
      'of-staff',
    ]);
    await expect(read(file, { realm: 'shpo' })).rejects.toThrow(
      /no users of the realm shpo.*"master", "shop", "staff"/,
    );
  });

  test('master is not taken unasked when another realm follows it, however many users it has', async () => {
    for (const count of [1, 1001]) {
      const admins = named(...Array.from({ length: count }, (_, index) => `admin${index}`));
      const rows = await outline(
        ndjson([
          { realm: 'master', users: admins.slice(0, 1) },
          { realm: 'master', users: admins.slice(1) },
          realm,
        ]),
      );
      expect(rows).toEqual([...admins.map(() => expect.stringMatching(/realm "master"/)), 'ann', 'ben']);
    }
  });

  test('users of a realm that is not known are refused, if realms could be mixed', async () => {
    const late = ['master', 'shop'].map((name) => ({ users: named(`of-${name}`), realm: name }));
    const refused = expect.stringMatching(/realm is not known/);
    expect(await outline(JSON.stringify(late))).toEqual([refused, refused]);
    expect(await outline(ndjson(late))).toEqual([refused, refused]);
    expect(await outline(JSON.stringify(late[0]), { realm: 'shop' })).toEqual([refused]);
  });

  test('a realm that is disabled is named, and so is the cause with a federated user', async () => {
    const file = JSON.stringify({ ...realm, enabled: false, federatedUsers: [{ id: 'f:ldap:cy' }] });
    expect(await outline(file)).toEqual([
      'ann',
      'ben',
      expect.stringMatching(/^3: It is a federated user.*Migrate users/),
      '1: disabled_realm shop',
    ]);
  });

  test('a realm that is cut short after its users is not taken for whole', async () => {
    await expect(read(EXPORTS.Keycloak.text.slice(0, -20))).rejects.toThrow('cut short');
  });
});

test('the summary counts every loss, and holds only a few of them', () => {
  const losses = new Losses();
  for (let row = 1; row <= 2000; row++) {
    losses.add(row, { kind: 'phone_number' });
    losses.add(row, { kind: 'odd_address', value: `${row}@localhost` });
    losses.add(row, { kind: 'identity', name: `provider ${row}` });
  }
  const lines = losses.summary({ dryRun: false });
  expect(lines).toContain('  Phone numbers: 2,000, in rows 1, 2, 3, 4, 5 and more');
  expect(lines).toEqual(expect.arrayContaining(['    50@localhost in row 50', '    and 1,950 more']));
  expect(lines.length).toBeLessThan(200);
  expect(losses.toJSON().reduce((sum, { count }) => sum + count, 0)).toBe(6000);
});

describe('a profile', () => {
  const [name, picture, locale] = ['Ann Lee', 'https://x.test/ann.png', 'pt-BR'];
  const profileIn = async (row, options?) => {
    const user = await keptOf(row, options);
    const lost = user.lost.filter((loss) => /name|profile/.test(loss));
    return { name: user.name, picture: user.picture, locale: user.locale, lost };
  };

  test.each([
    ['Auth0', { name, picture, locale }, { name, picture, locale }],
    ['Auth0', { name: 'ANN@x.test', nickname: 'ann' }, {}],
    ['Auth0', { name: ANN, given_name: 'Ann', family_name: 'Lee' }, { name }],
    ['Better Auth', { name, image: picture }, { name, picture }],
    ['Clerk', { first_name: 'Ann', last_name: 'Lee', image_url: picture, locale }, { name, picture, locale }],
    ['Clerk', { firstName: 'Ann', lastName: null, image_url: picture, has_image: false }, { name: 'Ann' }],
    ['Django', { first_name: 'Ann', last_name: 'Lee' }, { name }],
    ['Django', { first_name: '', last_name: '' }, {}],
    ['Firebase', { displayName: name, photoUrl: picture }, { name, picture }],
    [
      'Keycloak',
      { firstName: 'Ann', lastName: 'Lee', attributes: { locale: [locale], picture: [picture] } },
      { name, picture, locale },
    ],
    ['Supabase', { raw_user_meta_data: { full_name: name, avatar_url: picture } }, { name, picture }],
    [
      'Supabase',
      { raw_user_meta_data: '{"first_name":"Ann","last_name":"Lee","locale":"pt_BR"}' },
      { name, locale },
    ],
    ['Supabase', { raw_user_meta_data: '{"name":' }, {}],
    ['Supabase', { raw_user_meta_data: { name }, deleted_at: '2024-01-01' }, {}],
  ])('of %s is read from %j', async (source, fields, expected) => {
    expect(await profileIn(ROWS[source](fields))).toEqual({ ...expected, lost: [] });
  });

  test('that is odd costs only itself, and is counted', async () => {
    const long = { name: 'é'.repeat(300), picture: 'data:image/png;base64,AA', locale: 'en US' };
    expect(await profileIn(ROWS.Auth0(long))).toEqual({
      name: 'é'.repeat(200),
      lost: ['long_name', 'odd_profile picture', 'odd_profile locale'],
    });
    for (const displayName of [{ first: 'Ann' }, 1.5, 'A\u0000', 'Zo\ufffd'])
      expect(await profileIn(ROWS.Firebase({ displayName }))).toEqual({ lost: ['odd_profile name'] });
  });

  test("is read from Firebase's CSV and from Auth0's, unless its column is skipped", async () => {
    const firebase = `1,${ANN},true,,,"Lee, Ann",${picture}${','.repeat(17)}1614816000000,,,,\n`;
    const auth0 = `user_id,email,name,picture\n'google-oauth2|1,'${ANN},''t Hooft,'${picture}\n`;
    expect((await read(firebase))[0].user).toMatchObject({ name: 'Lee, Ann', picture });
    expect((await read(auth0))[0].user).toMatchObject({ name: "'t Hooft", picture });
    expect((await read(firebase, { skipColumns: ['displayName'] }))[0].user).not.toHaveProperty('name');
  });
});
