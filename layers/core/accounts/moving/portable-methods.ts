import * as v from 'valibot';
import { Refusal } from '../../contract/errors.ts';
import { emailSchema } from '../../contract/fields.ts';
import { optional, text } from '../../contract/input.ts';
import type { PortableUser } from '../../contract/moving.ts';
import {
  credentialIdSchema,
  passkeyNameSchema,
  publicKeySchema,
  transportsSchema,
} from '../../contract/passkey-fields.ts';
import { isProviderName, MAX_PROVIDERS } from '../../contract/providers.ts';
import type { ExportSettings } from '../../contract/settings.ts';
import { settings } from '../../platform/settings.ts';
import type { Account } from '../account.ts';
import { MAX_PASSKEYS, type Methods, type Totp } from '../methods/methods.ts';
import { sealSecret, unsealSecret } from '../methods/totp-seal.ts';

const WHOLE = 'must be a whole number, 0 or more';
const wholeNumber = v.pipe(v.number(WHOLE), v.safeInteger(WHOLE), v.minValue(0, WHOLE));
const shortText = v.pipe(text, v.nonEmpty('must not be empty'), v.maxBytes(255, 'must be at most 255 bytes'));

export const timeSchema = v.pipe(
  text,
  v.check((time) => /^\d{4}-\d\d-\d\d/.test(time) && Date.parse(time) >= 0, 'must be a time in ISO 8601'),
  v.transform((time) => Date.parse(time)),
);

const listOf = <Item extends v.GenericSchema>(item: Item, max: number) =>
  optional(v.pipe(v.array(item, 'must be a list'), v.maxLength(max, `must hold at most ${max}`)));

const totpSchema = v.strictObject({
  secret: v.nullable(
    v.pipe(
      text,
      v.transform((typed) => typed.replace(/[\s=-]/g, '').toUpperCase()),
      v.regex(/^[A-Z2-7]{16,128}$/, 'must be 16 to 128 characters of base32'),
    ),
  ),
  recoveryHashes: listOf(v.pipe(text, v.regex(/^[\w-]{43}$/, "must be one of Baton's own hashes")), 10),
  lastStep: optional(wholeNumber),
});

const passkeySchema = v.strictObject({
  credentialId: credentialIdSchema,
  publicKey: publicKeySchema,
  counter: wholeNumber,
  name: passkeyNameSchema,
  synced: v.boolean('must be true or false'),
  transports: transportsSchema,
  createdAt: timeSchema,
  lastUsedAt: optional(timeSchema),
});

const identitySchema = v.strictObject({
  provider: v.pipe(text, v.check(isProviderName, "must be a provider's name, such as google")),
  issuer: shortText,
  subject: shortText,
  email: optional(emailSchema),
});

export const methodFields = {
  totp: optional(totpSchema),
  passkeys: listOf(passkeySchema, MAX_PASSKEYS),
  identities: v.pipe(
    listOf(identitySchema, MAX_PROVIDERS),
    v.check(
      (identities = []) => new Set(identities.map(({ provider }) => provider)).size === identities.length,
      'must hold at most one for each provider',
    ),
  ),
};

export async function importedTotp(userId: string, totp: v.InferOutput<typeof totpSchema>): Promise<Totp> {
  const { secret, recoveryHashes = [], lastStep = 0 } = totp;
  const keyArn = settings().signIn?.totp?.keyArn;
  if (!keyArn) {
    throw new Refusal('invalid_request', "Turn totp on first, or this user's second factor would be lost.");
  }
  const sealedSecret = secret === null ? undefined : await sealSecret(keyArn, userId, secret);
  return { sealedSecret, recoveryHashes, lastStep };
}

async function exportedTotp(userId: string, { sealedSecret, ...rest }: Totp): Promise<PortableUser['totp']> {
  const { totpKeyArn } = settings<ExportSettings>();
  const secret = totpKeyArn && sealedSecret && (await unsealSecret(totpKeyArn, userId, sealedSecret));
  return { secret: secret || null, ...rest };
}

const asIso = (time: number): string => new Date(time).toISOString();

export const exportedMethods = async ({
  userId,
  totp,
  passkeys,
  identities,
}: Account): Promise<Pick<PortableUser, keyof Methods & keyof PortableUser>> => ({
  totp: totp && (await exportedTotp(userId, totp)),
  passkeys: passkeys?.map(({ createdAt, lastUsedAt, ...passkey }) => ({
    ...passkey,
    createdAt: asIso(createdAt),
    lastUsedAt: lastUsedAt === undefined ? undefined : asIso(lastUsedAt),
  })),
  identities,
});
