import { pbkdf2Sync } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import bcrypt from 'bcryptjs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkPassword } from '../../layers/core/accounts/password-hash.ts';
import { readFirebaseProject } from '../../tools/cli/moving/sources/firebase-project.ts';
import { CSV, NDJSON } from '../../tools/cli/moving/write-users.ts';
import { InputError } from '../../tools/input/input-error.ts';
import { folderWith } from '../support/command.ts';
import { useRealHash } from '../support/hashing.ts';
import { firebaseProject, outline, read, usersIn } from '../support/read-users.ts';
import {
  csv,
  EXPORTS,
  FIREBASE,
  FIREBASE_CONFIG,
  hashes,
  ndjson,
  passwords,
  SALT,
} from '../support/user-exports.ts';

useRealHash();

const HASH = hashes['bcrypt 2b'].short;
const ARGON2 = hashes.argon2id.short;
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(Object.entries(EXPORTS))(
  '%s is recognised, and keeps ids, addresses and bans',
  async (_name, { text, users }) => {
    const found = await usersIn(text);
    // As the service stores a user whose file does not say.
    expect(found.map((user) => ({ ...user, emailVerified: user.emailVerified ?? false }))).toMatchObject(
      users,
    );
    expect(found[0].claims).toEqual(users[0].claims);
    expect(found[2].passwordHash).toBeNull();
    expect(await usersIn(utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`))).toEqual(found);
  },
);

describe('a file as a spreadsheet or Windows saves it', () => {
  const rows = [
    ['username', 'password_hash', 'disabled', 'claims'],
    ['zoë', ARGON2, 'true', '{"a":1,"b":"x"}'],
    ['bob', HASH, 'false', ''],
  ];
  const clean = csv(rows);
  const delimited = (delimiter) =>
    rows
      .map((cells) => cells.map((cell) => (cell.includes('"') ? csv([[cell]]).trim() : cell)).join(delimiter))
      .join('\n');
  const objects = [
    { username: 'zoë', password_hash: ARGON2, disabled: true, claims: { a: 1, b: 'x' } },
    { username: 'bob', password_hash: HASH, disabled: false },
  ];

  test.each(
    Object.entries({
      clean,
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16': utf16(`\ufeff${clean}`),
      'UTF-16 with no mark': utf16(clean),
      'big-endian UTF-16': utf16(`\ufeff${clean}`).swap16(),
      CRLF: clean.replaceAll('\n', '\r\n'),
      CR: clean.replaceAll('\n', '\r'),
      semicolons: delimited(';'),
      tabs: delimited('\t'),
      'a sep= line': `sep=;\n${delimited(';')}`,
      'spaces around cells': delimited(' ; '),
      'TRUE and FALSE': clean.replace('true', 'TRUE').replace('false', 'FALSE'),
      'German words': clean.replace('true', 'WAHR').replace('false', 'FALSCH'),
      titles: `Username,,,\n"Our users, March",,,\n\n${clean}`,
      'blank rows': clean.replaceAll('\n', '\n,,,\n\n'),
      'other headers': clean.replace('username,password_hash', 'UserName,Password Hash'),
      'empty columns': clean.replaceAll('\n', ',,\n').replace(/^(?=.)/gm, ','),
      'two files joined': `${csv([rows[0], rows[1]])}\ufeff${csv([rows[0], rows[2]])}\x1a`,
      NDJSON: ndjson(objects),
      'NDJSON from PowerShell': utf16(`\ufeff${ndjson(objects).replaceAll('\n', '\r\n\r\n')}`),
      'NDJSON with a comma after each line': ndjson(objects).replaceAll('\n', ', \r\n'),
      'NDJSON with a comma after the last field': ndjson(objects).replaceAll('}\n', ', }\n'),
      'NDJSON with a comma before a line': ndjson(objects).replace('\n', '\n,'),
      'an array with a comma after its last row': `[\n${ndjson(objects).replaceAll('\n', ',\n')}]`,
      'indented objects with commas': objects
        .map((object) => `${JSON.stringify(object, null, 2)},\n`)
        .join(''),
      'a list in an object': JSON.stringify({ realm: 'ours', page: { size: 2 }, users: objects, total: 2 }),
      "a list in an object with a user's field": JSON.stringify({ username: 'admin', users: objects }),
      'a list in a long object': JSON.stringify({ user_id: 'admin', users: objects }).replace(
        ']',
        `${' '.repeat(2e6)}]`,
      ),
      'a last page that is empty': ndjson([{ users: objects }, { users: [], next: 'none' }, { data: [] }]),
      'two lists joined': objects.map((object) => JSON.stringify({ data: [object] })).join('\n'),
      'a JSON array': `\ufeff${JSON.stringify(objects)}`,
      'indented objects': objects.map((object) => JSON.stringify(object, null, 2)).join('\n'),
    }),
  )('%s', async (_name, content) => {
    expect(await usersIn(content)).toEqual([
      { username: 'zoë', passwordHash: ARGON2, disabled: true, claims: { a: 1, b: 'x' } },
      { username: 'bob', passwordHash: HASH, disabled: false },
    ]);
  });
});

describe('a bad row is named with its cause, and the rest are read', () => {
  test.each([
    [`"cy,${HASH},,,`, 'quote that is not closed'],
    [`c"y,${HASH},,,`, 'in the middle of a cell'],
    [`cy,${HASH}`, '2 cells, and the header has 5'],
    [`cy,${ARGON2},,,2020-01-01`, 'needs quotes'],
    [`cy,${HASH},banned,,`, 'disabled must be true or false'],
    [`cy,${HASH},,1.2E+17,`, 'a spreadsheet has rounded'],
    [`cy,${HASH},,12.0,`, 'a point or separators'],
    [`cy,${HASH},,,01/02/2024`, 'with the year first'],
    [`cy,${HASH},,,2024-02-30`, 'must be a time'],
    [`,${HASH},,,`, 'no username'],
    [`ＡNN,${HASH},,,`, 'username is a duplicate of that in row 2'],
    [`cy,${HASH},,1,`, 'id is a duplicate of that in row 2'],
    ['x'.repeat(200_000), 'longer than 64 KB'],
    [Buffer.from(`zoë,${HASH},,,`, 'latin1'), 'not UTF-8'],
  ])('in CSV: case %#', async (line, cause) => {
    const before = `username,password_hash,disabled,user_id,created_at\nann,${HASH},,1,\n`;
    const found = await outline(
      Buffer.concat([before, line, `\nben,${HASH},,,\ndi,"${ARGON2}",,,\n`].map((part) => Buffer.from(part))),
    );
    expect(found).toEqual(['ann', expect.stringMatching(new RegExp(`^3: .*${cause}`)), 'ben', 'di']);
  });

  test.each([
    [`{"username":"cy","password_hash":"${HASH}"`, 'not valid JSON'],
    ['[1]', 'not a JSON object'],
    ['{"username":"cy"}', 'no password_hash'],
    ['{"username":"cy","password_hash":null,"disable":true}', 'the field "disable"'],
    ['{"username":"cy","password_hash":null,"disabled":true,"Disabled":false}', 'two spellings'],
    ['{"username":"cy","password_hash":null,"user_id":9007199254740993}', 'kept exactly'],
    ['{"username":"cy","password_hash":null,"claims":{"n":1e30}}', 'too large to keep'],
    [`{"user_id":"x","claims":{"a":${'['.repeat(30_000)}${']'.repeat(30_000)}}}`, 'claims are too large'],
    [
      '{"username":"cy","password_hash":null,"email":"A@x.test","email_verified":true}',
      'address is a duplicate',
    ],
    ['{"username":"a@x.test","password_hash":null}', 'verified address of the user in row 1'],
  ])('in NDJSON: case %#', async (line, cause) => {
    const ann = { username: 'ann', password_hash: HASH, email: 'a@x.test', email_verified: true };
    const found = await outline(
      `${ndjson([ann])}${line}\n${ndjson([{ username: 'ben', password_hash: HASH }])}`,
    );
    expect(found).toEqual(['ann', expect.stringMatching(new RegExp(`^2: .*${cause}`)), 'ben']);
  });

  test.each([
    [20_000, 'ann'],
    [200_000, '1: It is longer than 64 KB.'],
  ])('in NDJSON whose first line has %i bytes', async (length, first) => {
    const row = (email, bio?) => ndjson([{ localId: email, email, app: { users: [] }, bio }]);
    expect(await outline(`${row('ann', 'x'.repeat(length))}{"localId":\n${row('ben')}`)).toEqual([
      first,
      expect.stringMatching(/^2: .*not valid JSON/),
      'ben',
    ]);
  });

  test.each([{ realm: 'shop' }, { data: [] }, { users: [] }, { data: ['x'] }])(
    'a row of unknown fields with %j is not taken for an envelope',
    async (fields) => {
      const rows = [
        { username: 'ann', password_hash: HASH },
        { login: 'ben', ...fields },
      ];
      expect(await outline(JSON.stringify(rows))).toEqual(['ann', expect.stringMatching(/^2: .*"login"/)]);
    },
  );

  test('further lists of users are named, and not imported', async () => {
    const list = (username) => [{ username, password_hash: HASH }];
    const file = {
      disabledUsers: list('ben'),
      users: list('ann'),
      old: { users: list('cy') },
      tags: [{ id: 1 }],
    };
    expect(await outline(JSON.stringify(file))).toEqual([
      'ann',
      expect.stringMatching(/^2: .*further list.*"disabledUsers"/),
      expect.stringMatching(/^3: .*further list.*"old"/),
    ]);
  });

  test('a user above the header is not taken for a title', async () => {
    expect(await outline(`ann,${HASH}\nusername,password_hash\nben,${HASH}`)).toEqual([
      '1: It is above the header.',
      'ben',
    ]);
  });

  test("a name does not keep out an address's proven owner", async () => {
    const rows = 'username,password_hash,email,email_verified\na@x.test,,,\nann,,a@x.test,true';
    expect(await outline(rows)).toEqual(['a@x.test', 'ann']);
  });

  test('among thousands of rows, only the real duplicates are found, and rows keep their numbers', async () => {
    const names = Array.from({ length: 3000 }, (_, index) => `user${index % 2990},`);
    const rows = await read(['username,password_hash', ...names].join('\r\n'), { chunkBytes: 7 });
    expect(rows.filter((row) => row.reason)).toEqual(
      Array.from({ length: 10 }, (_, index) => ({
        row: 2992 + index,
        reason: expect.stringContaining(`row ${index + 2}.`),
      })),
    );
  });
});

test.each([
  ['a workbook', 'PK\x03\x04rest', 'Save it as "CSV UTF-8"'],
  ['gzip', gzipSync('{}'), 'Unpack it'],
  ['nothing', '', 'holds no users'],
  ['only a header', 'username,password_hash\n', 'holds no users'],
  ['no header', `ann,${HASH}\n`, 'no CSV header'],
  ['no hashes', 'username,password\nann,secret\n', 'no column named password_hash'],
  ['a misspelt ban', 'username,password_hash,disable\nann,,true\n', 'the column "disable"'],
  ['a column twice', 'username,password_hash,disabled,Disabled\n', 'two columns named "Disabled"'],
  ['other JSON', ndjson(Array(30).fill({ colour: 'red' })), 'no format that Baton knows'],
  ['a cut array', `[{"username":"ann","password_hash":null},{"password_hash":"${HASH}`, 'from row 2 on'],
  ['an array with a hole', '[{"username":"ann","password_hash":null},,{}]', 'from row 2 on'],
  ['JSON under a comment', '// Our users\r\n[\n{"username":"ann"}]', 'a comment or a Markdown fence'],
  ['an array in Latin-1', Buffer.from('[{"username":"zoë and co"}]', 'latin1'), 'not UTF-8'],
])('a file of %s is refused as a whole', async (_name, content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test.each([
  '2021/3/4',
  '2021.03.04 0:00',
  '1614816000',
  '1614816000000.0',
  '"1,614,816,000,000"',
  '1.614.816.000.000',
])('the time %s is read', async (time) => {
  const [{ createdAt }] = await usersIn(`username,password_hash,created_at\nann,,${time}`);
  expect(createdAt).toBe('2021-03-04T00:00:00.000Z');
});

test('emailsVerified marks those users who have an address', async () => {
  const rows = [{ username: 'a@x.test' }, { username: 'ben', email: 'b@x.test' }, { username: 'cy' }];
  const users = await usersIn(ndjson(rows.map((row) => ({ ...row, password_hash: null }))), {
    emailsVerified: true,
  });
  expect(users.map((user) => user.emailVerified)).toEqual([true, true, undefined]);
});

describe('hashes that need converting', () => {
  const { signerKey, salt, tag } = FIREBASE;
  const [, , sha256Salt, sha256Tag] = hashes['Django pbkdf2_sha256'].short.split('$');
  const [, , sha1Salt, sha1Tag] = hashes['Django pbkdf2_sha1'].short.split('$');
  const verdictOn = async (rows) =>
    checkPassword(passwords.short, (await usersIn(csv(rows)))[0].passwordHash);

  const hexTag = (salt, digest, length) =>
    pbkdf2Sync(passwords.short, salt, 9, length, digest).toString('hex');
  const hexSalt = SALT.toString('hex');

  test.each([
    ['bcrypt', HASH],
    ['bcrypt_sha256_django', hashes['Django bcrypt_sha256'].short],
    ['bcrypt_peppered', `${bcrypt.hashSync(`${passwords.short}pep$per`, 4)}$pep$per`],
    ['argon2i', hashes.argon2i.short],
    ['argon2id', ARGON2],
    ['pbkdf2_sha1', `pbkdf2_sha1$9$${hexSalt}$${hexTag(SALT, 'sha1', 32)}`],
    ['pbkdf2_sha1', `pbkdf2_sha1$9$${hexSalt.toUpperCase()}$${hexTag(SALT, 'sha1', 64)}$64`],
    ['pbkdf2_sha512', `pbkdf2_sha512$9$${hexSalt}$${hexTag(hexSalt, 'sha512', 64)}`],
    ['pbkdf2_sha512', `pbkdf2_sha512$9$sea salt$${hexTag('sea salt', 'sha512', 32)}`],
    ['pbkdf2_sha512_hex', `pbkdf2_sha512_hex$9$${hexSalt}$${hexTag(SALT, 'sha512', 64)}`],
    ['scrypt_firebase', `${tag}$${salt}$${signerKey}$Bw==$8$10`],
    ['pbkdf2_sha256', `pbkdf2_sha256$1000$${btoa(sha256Salt)}$${sha256Tag}`],
    ['pbkdf2_sha256_django', hashes['Django pbkdf2_sha256'].short],
    ['pbkdf2_sha1', `pbkdf2_sha1$1000$${sha1Salt}$${Buffer.from(sha1Tag, 'base64').toString('hex')}`],
    ['scrypt_werkzeug', `$${hashes['Werkzeug scrypt'].short}`],
  ])("Clerk's %s", async (hasher, digest) => {
    const header = ['id', 'username', 'password_digest', 'password_hasher'];
    expect(await verdictOn([header, ['1', 'ann', digest, hasher]])).toBe('right-but-foreign');
  });

  test.each(
    'awscognito hmac_sha256_utf16_b64 ldap_ssha md5 md5_phpass md5_salted phpass sha256 sha256_salted sha512_symfony'.split(
      ' ',
    ),
  )("Clerk's %s is refused by name", async (hasher) => {
    expect(await outline(`id,username,password_digest,password_hasher\n1,ann,${hexSalt},${hasher}`)).toEqual([
      expect.stringContaining(`2: Its password_hasher is ${hasher}, which`),
    ]);
  });

  test("SuperTokens' form of Firebase's scrypt", async () => {
    const hash = `$f_scrypt$${tag}$${salt}$m=10$r=8$s=Bw==`;
    expect(
      await verdictOn([
        ['username', 'password_hash'],
        ['ann', hash],
      ]),
    ).toBe('right-but-foreign');
  });

  test("Firebase's need the project's parameters, pasted or as JSON", async () => {
    const folder = folderWith({
      pasted: utf16(`\ufeff${FIREBASE_CONFIG}`),
      json: {
        hashConfig: { algorithm: 'SCRYPT', signerKey, saltSeparator: 'Bw==', rounds: 8, memoryCost: 10 },
      },
      cut: FIREBASE_CONFIG.replace('mem_cost', ''),
    });
    expect(readFirebaseProject(join(folder, 'pasted'))).toEqual(firebaseProject);
    expect(readFirebaseProject(join(folder, 'json'))).toEqual(firebaseProject);
    expect(() => readFirebaseProject(join(folder, 'cut'))).toThrow('no valid mem_cost');
    await expect(read(EXPORTS['Firebase JSON'].text, { firebaseProject: undefined })).rejects.toThrow(
      '--firebase-config',
    );
  });
});

describe('properties', () => {
  const pieces = [...`=+-@'",;| 0a{é😀\u00a0\ufeff\\`, 'NULL', '1E+9', '1.0', '123456789012'];
  const text = fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 5 });
  const user = fc.record({
    userId: text,
    username: text,
    passwordHash: fc.constantFrom(null, HASH, ARGON2),
    email: fc.constantFrom(null, '=a@x.test', "'a@x.test"),
    emailVerified: fc.boolean(),
    disabled: fc.boolean(),
    claims: fc.dictionary(text, fc.string({ unit: 'binary' }), { maxKeys: 2, noNullPrototype: true }),
  });

  test.each(Object.entries({ CSV, NDJSON }))(
    'what is exported as %s is read back the same',
    async (_name, format) => {
      const property = fc.asyncProperty(user, async (exported) => {
        expect(await usersIn(format.start + format.textOf([exported]))).toEqual([exported]);
      });
      await fc.assert(property, { seed: 1, numRuns: 500 });
    },
  );

  test.each(['=1+1', '+1', '-1', '@sum', '\tx', '\rx', "'=1", '007'])(
    '%j is exported as text',
    (username) => {
      expect(CSV.textOf([{ username }]).replaceAll('"', '')).toBe(`,'${username},,,,,,,,,,,,,\r\n`);
    },
  );

  test('a damaged export gives rows or a message, and no message holds a hash', async () => {
    const damaged = fc
      .tuple(
        fc.constantFrom(...Object.values(EXPORTS)),
        fc.nat(),
        fc.nat(40),
        fc.constantFrom('', ...'",\n{}[]:\0'),
      )
      .map(
        ([{ text }, place, cut, put]) =>
          text.slice(0, place % text.length) + put + text.slice((place % text.length) + cut),
      );
    const secrets = [FIREBASE.tag, ...Object.values(hashes).map(({ short }) => short)].map((hash) =>
      hash.slice(-16, -6),
    );
    const property = fc.asyncProperty(damaged, async (content) => {
      const messages = await read(content).then(
        (rows) => rows.map((row) => row.reason).join(),
        (error) => (error instanceof InputError ? error.message : Promise.reject(error)),
      );
      expect(secrets.filter((secret) => messages.includes(secret))).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

test.each([
  ['Supabase', `id,email,encrypted_password,locked_at\n1,a@x.org,${HASH},2024-01-01\n2,b@x.org,${HASH},\n`],
  [
    'Clerk',
    `id,username,password_digest,password_hasher,disabled\n1,a,${HASH},bcrypt,TRUE\n2,b@x.org,${HASH},bcrypt,FALSE\n`,
  ],
  [
    'Auth0',
    ndjson(
      [false, true].map((isActive, n) => ({
        _id: `${n}`,
        email: `${'ab'[n]}@x.org`,
        passwordHash: HASH,
        isActive,
      })),
    ),
  ],
  [
    'Django',
    ndjson(
      [true, false].map((is_banned, n) => ({
        model: 'auth.user',
        pk: n + 1,
        fields: { username: `${'ab'[n]}@x.org`, password: HASH, is_banned },
      })),
    ),
  ],
])("a ban in a field that %s's format lacks is refused, and not dropped", async (_name, text) => {
  expect(await outline(text)).toEqual([expect.stringMatching(/looks like a ban/), 'b@x.org']);
});

test('a line inside a cell of a refused row is no user', async () => {
  const header = 'id,first_name,username,password_digest,password_hasher';
  const rows = [
    header,
    '1,"René',
    `2,x,forged,${HASH},bcrypt`,
    `end",rene,${HASH},bcrypt`,
    `2,B,bob,${HASH},bcrypt`,
  ];
  const inside = (row) => `${row}: It is inside a quoted cell that begins in row 2.`;
  expect(await outline(Buffer.from(rows.join('\n'), 'latin1'))).toEqual([
    expect.stringMatching(/^2: .*UTF-8/),
    inside(3),
    inside(4),
    'bob',
  ]);
});

test.each([
  ['CSV', `username,password_hash\nbob,${HASH}\nRené,${HASH}\n`, 3],
  ['NDJSON', ndjson(['bob', 'René'].map((username) => ({ username, password_hash: HASH }))), 2],
])(
  'a %s row that is not UTF-8 is reported without its text, which holds a hash',
  async (_name, text, row) => {
    const [, refused] = await read(Buffer.from(text, 'latin1'));
    expect(refused).toEqual({ row, reason: expect.stringMatching(/UTF-8/) });
  },
);

test("Supabase's unconfirmed signup must still verify, whatever the flag says", async () => {
  const text = `id,email,encrypted_password,email_confirmed_at\n1,a@x.org,${HASH},\n`;
  expect(await usersIn(text, { emailsVerified: true })).toMatchObject([
    { emailVerified: false, mustVerifyEmail: true },
  ]);
});

describe('second factors, passkeys and identities', () => {
  const SECRET = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';
  const identity = {
    provider: 'google',
    issuer: 'https://accounts.google.com',
    subject: '001234567890123456789',
  };
  const passkey = {
    credentialId: '-Q',
    publicKey: 'pQ',
    counter: 0,
    name: '=Zoë\'s "key";\n',
    transports: ['usb'],
  };
  const own = (fields) => ({ username: 'ann', password_hash: null, ...fields });

  test.each([
    ['NDJSON', NDJSON],
    ['CSV', CSV],
  ])('survive an export as %s', async (_name, format) => {
    const totp = { secret: SECRET, recoveryHashes: ['a'], lastStep: 60_000_000 };
    const users = [
      { userId: 'a', username: 'ann', passwordHash: null, totp, passkeys: [passkey], identities: [identity] },
      { userId: 'outsider', totp: { secret: null } },
    ];
    expect(await usersIn(format.start + format.textOf(users))).toMatchObject(users);
  });

  test("Clerk's totp_secret comes along, unless it is dropped on purpose", async () => {
    const file = `id,username,totp_secret,password_digest,password_hasher\n1,ann,${SECRET},,\n2,ben,,,\n`;
    expect((await usersIn(file)).map(({ totp }) => totp)).toEqual([{ secret: SECRET }, undefined]);
    expect(JSON.stringify(await usersIn(file, { dropSecondFactors: true }))).not.toContain(SECRET);
  });

  test.each([
    { localId: '1', email: 'ann', mfaInfo: [{ phoneInfo: SECRET }] },
    { _id: '1', email: 'ann', tenant: 't', mfa_factors: [{ totp: { secret: SECRET } }] },
    { id: '1', email: 'ann', encrypted_password: '', is2FAEnabled: true },
    { model: 'auth.user', pk: 1, fields: { username: 'ann', two_factor_secret: SECRET } },
  ])('one that cannot come along refuses the row, unless it is dropped on purpose: %#', async (row) => {
    const [refusal] = await outline(ndjson([row]));
    expect(refusal).toMatch(/^1: .*shows a second factor.*--drop-second-factors/);
    expect(refusal).not.toContain(SECRET);
    expect(await usersIn(ndjson([row]), { dropSecondFactors: true })).toMatchObject([{ username: 'ann' }]);
  });

  test('a field that says there is none, or only looks like one, passes', async () => {
    const fields = { mfaInfo: [], mfa_enabled: 'FALSE', totp: null, mfa: 'none', confirm_failed: 3 };
    expect(await outline(ndjson([{ localId: '1', email: 'ann', ...fields }]))).toEqual(['ann']);
  });

  test.each([
    [{ totp: SECRET }, 'totp must be a JSON object.'],
    [{ totp: `{"secret":"${SECRET}` }, 'totp must be a JSON object.'],
    [{ passkeys: passkey }, 'passkeys must be a JSON array.'],
    [{ identities: [[[[[]]]]] }, 'Its totp, passkeys or identities are nested too deeply.'],
  ])('a malformed field is refused, and not quoted: %#', async (fields, reason) => {
    expect(await outline(ndjson([own(fields)]))).toEqual([`1: ${reason}`]);
  });

  test('of two rows with one identity, the first wins', async () => {
    const rows = [own({ identities: [identity] }), own({ username: 'ben', identities: [null, identity] })];
    expect(await outline(ndjson(rows))).toEqual(['ann', '2: One of its identities is also in row 1.']);
  });
});

test('no formula begins where a spreadsheet parts an exported row at semicolons', async () => {
  const name = 'x;=1+1; "@a;-2';
  const users = [{ username: 'ann', passwordHash: null, name, claims: { name } }];
  const text = CSV.start + CSV.textOf(users);
  expect(text.split(';').filter((cell) => /^["\s]*[=+@-]/.test(cell))).toEqual([]);
  expect(await usersIn(text)).toMatchObject(users);
});

describe.each(Object.entries({ CSV, NDJSON }))('a profile in %s', (_name, format) => {
  const NAMES = [
    '=HYPERLINK("https://x.test","a")',
    '＝1',
    "'t Hooft",
    "'=1",
    'Lee, "Al"; Jr',
    'x;=1+1; "@a',
    "x;'=1",
    'NULL',
    '007',
    '1.2E+17',
  ];
  const profile = { picture: 'https://x.test/a,b.png', locale: 'pt-BR' };

  test('comes back whole, also for an outside id in the first row', async () => {
    const users = [
      { userId: 'github|1', name: 'Out', ...profile, disabled: false, claims: {} },
      ...NAMES.map((name, n) => ({ username: `u${n}`, passwordHash: null, name, ...profile })),
    ];
    const text = format.start + format.textOf(users);
    expect(await usersIn(text)).toMatchObject(users);
    expect(text).not.toMatch(/,"?[=＝]/);
  });

  test('can be skipped, as a column of your own by that name has to be', async () => {
    const text = format.start + format.textOf([{ username: 'ann', passwordHash: null, name: 'Gold plan' }]);
    expect(await usersIn(text, { skipColumns: ['name'] })).toMatchObject([
      { username: 'ann', name: undefined },
    ]);
  });
});
