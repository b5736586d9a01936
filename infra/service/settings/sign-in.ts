import { Token } from 'aws-cdk-lib';
import { isProviderName, MAX_PROVIDERS, PRESET_ISSUERS } from '../../../layers/core/contract/providers.ts';
import {
  allFromJson,
  checkAll,
  flag,
  group,
  isRecord,
  type Kind,
  listOf,
  oneOf,
  refine,
  refuse,
  SettingError,
  type Settings,
  text,
} from '../../settings/checks.ts';
import { clientSecret } from '../../settings/resource-checks.ts';
import { domainName, httpsUrl, isSecure, isWithin } from '../../settings/web-checks.ts';

const totpNames = group('TotpSettings', {
  issuer: {
    kind: text('a name of at most 64 characters with no colon', (name) =>
      /^[^:\p{Cc}\p{Cs}]{1,64}$/u.test(name) ? name : undefined,
    ),
    text: `The name that the user's authenticator app shows beside the code, such as \`Example\`. With
      \`totp: true\`, it is the passkeys' \`rpId\`, or else the host of \`publicUrl\`.`,
  },
});

export const totp: Kind<{ readonly issuer?: string } | undefined> = {
  type: `boolean | ${totpNames.type}`,
  keys: totpNames.keys,
  check(value, name) {
    if (isRecord(value)) return totpNames.check(value, name);
    return flag.check(value, name) ? {} : undefined;
  },
  fromJson: (json, name, stack) => (isRecord(json) ? totpNames.fromJson?.(json, name, stack) : json),
};

const rpId: Kind<string> = {
  ...domainName,
  check: (value, name) => (value === 'localhost' ? value : domainName.check(value, name)),
};

const passkeyOrigin = text(
  'an https origin, or android:apk-key-hash: and a SHA-256 in base64url (43 characters, not hex)',
  (value) => {
    if (/^android:apk-key-hash:[\w-]{43}$/.test(value)) return value;
    const url = /^https?:\/\/[^\s*@?#\\/]+\/?$/i.test(value) && URL.canParse(value) && new URL(value);
    return url && isSecure(url) ? url.origin : undefined;
  },
);

const PASSKEYS = {
  rpId: {
    kind: rpId,
    text: `The domain that passkeys belong to. It must be the host of your sign-in page, or a domain above
      it. Use \`localhost\` on your own machine. If you change it, every passkey stops working.`,
  },
  origins: {
    kind: listOf(passkeyOrigin),
    unset:
      '`https://` followed by `rpId`, and those of `publicUrl` and `allowedOrigins` that are within `rpId`',
    text: `The pages and apps that may use a passkey. If you give a list, Baton accepts only what is on it.
      An iOS app presents \`https://\` followed by \`rpId\`, and an Android app \`android:apk-key-hash:\`
      followed by the SHA-256 of its signing certificate in base64url.`,
  },
} satisfies Settings;

export const passkeys = refine(group('PasskeySettings', PASSKEYS), (checked, name) => {
  if (checked.origins?.length === 0)
    throw new SettingError(`${name}.origins must hold an origin. Add one, or leave it out.`);
  const outside = checked.origins?.find(
    (origin) =>
      !Token.isUnresolved(origin + checked.rpId) &&
      origin.startsWith('http') &&
      !isWithin(new URL(origin).hostname, checked.rpId),
  );
  if (outside)
    throw new SettingError(
      `${name}.origins has ${outside}, which is outside rpId ${checked.rpId}. Browsers allow no passkey there.`,
    );
  return checked;
});

const word = text('text with no spaces', (value) => (/^[!-~]{1,256}$/.test(value) ? value : undefined));

/** Discovery from the document's own URL would skip the check that the issuer is the one meant. */
const issuer = refine(httpsUrl, (url, name, given) => {
  if (url.includes('/.well-known/')) refuse(name, 'the issuer itself, with no /.well-known part', given);
  return Token.isUnresolved(url) || String(given).trim().endsWith('/') ? url : url.replace(/\/$/, '');
});

const PROVIDER = {
  issuer: {
    kind: issuer,
    unset: 'that of the preset for a provider named `google`, `apple` or `microsoft`; any other needs one',
    text: `The provider's issuer, exactly as its discovery document spells it, with any slash at its end. Baton
      reads that document under it, and picks a preset by its host.`,
  },
  clientId: {
    kind: word,
    text: 'The id that the provider gave your app. For Apple it is the Services ID.',
    guide: 'guides/register-with-a-provider',
  },
  clientSecret: {
    kind: clientSecret,
    text: `A secret in Secrets Manager whose whole text is the client secret, or for Apple the \`.p8\` key. If
      you store a new value, Baton uses it within five minutes.`,
  },
  signUp: {
    kind: flag,
    unset: "the service's `selfSignUp`",
    text: 'Makes an account for anyone who signs in with this provider for the first time.',
  },
  teamId: { kind: word, unset: 'none', text: "Your team's id, which Apple needs together with `keyId`." },
  keyId: {
    kind: word,
    unset: 'none',
    text: 'The id of the `.p8` key, which Apple needs together with `teamId`.',
  },
  askForEmail: {
    kind: flag,
    unset: '`true`',
    text: `With \`false\`, Baton asks only for the scope \`openid\` and never calls UserInfo, so new accounts
      usually get no email address. It is for a provider that refuses the scope \`email\`, or whose UserInfo
      always fails.`,
    guide: 'reference/providers',
  },
  askForProfile: {
    kind: flag,
    unset: 'the same as `askForEmail`',
    text: `With \`false\`, Baton does not ask for the scope \`profile\`, or Apple's \`name\`, so new accounts
      usually get no name, picture or locale.`,
    guide: 'reference/providers',
  },
  clientAuthMethod: {
    kind: oneOf('client_secret_basic', 'client_secret_post'),
    unset: 'Baton tries one, and then the other if the provider refuses it',
    text: `How the client secret is sent, as your app is registered at the provider. You need it only if the
      provider voids a code after a refused try.`,
    guide: 'reference/providers',
  },
  idTokenAlgorithm: {
    kind: oneOf('HS256'),
    unset: "an ID token must be signed with one of the provider's published keys",
    text: `For a provider that signs its ID tokens with the client secret. Baton then accepts that signature
      and no other. Anyone who has the secret can make such a signature, so prefer a signing key at the provider.`,
    guide: 'reference/providers',
  },
} satisfies Settings;

function checkProvider(value: unknown, path: string, key: string) {
  const given = checkAll(PROVIDER, value, path);
  const preset = Object.entries(PRESET_ISSUERS).find(([name]) => name === key)?.[1];
  const checked = { ...given, issuer: given.issuer ?? issuer.check(preset, `${path}.issuer`) };
  const signsOwnSecret = checked.issuer.startsWith(PRESET_ISSUERS.apple) || checked.teamId || checked.keyId;
  if (signsOwnSecret && !(checked.teamId && checked.keyId)) {
    throw new SettingError(`${path} needs both teamId and keyId, with Apple's .p8 key as clientSecret.`);
  }
  return checked;
}

const PROVIDER_NAME = 'up to 32 small letters, digits and dashes, with a letter first';

function mapProviders<Result>(
  value: unknown,
  name: string,
  map: (provider: unknown, path: string, key: string) => Result,
): Record<string, Result> {
  if (!isRecord(value)) refuse(name, 'an object such as { google: { clientId, clientSecret } }', value);
  const keys = Object.keys(value);
  if (keys.length > MAX_PROVIDERS)
    throw new SettingError(`${name} must hold at most ${MAX_PROVIDERS} providers.`);
  for (const key of keys.filter((each) => !isProviderName(each))) {
    refuse(`Each name in ${name}`, PROVIDER_NAME, key);
  }
  return Object.fromEntries(keys.map((key) => [key, map(value[key], `${name}.${key}`, key)]));
}

export const providers = {
  type: 'Readonly<Record<string, ProviderSettings>>',
  allowed: `up to ${MAX_PROVIDERS} providers, each under a name of ${PROVIDER_NAME}`,
  keys: { type: 'ProviderSettings', settings: PROVIDER, prefix: 'NAME.' },
  check: (value, name) => mapProviders(value, name, checkProvider),
  fromJson: (json, name, stack) =>
    mapProviders(json, name, (provider, path) => allFromJson(PROVIDER, provider, stack, path)),
} satisfies Kind;
