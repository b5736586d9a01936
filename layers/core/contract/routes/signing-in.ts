// What the ways to sign in have in common.
import * as v from 'valibot';
import { passwordSchema, transportSchema } from '../fields.ts';
import { documented, flag, optional, text } from '../input.ts';
import { localeSchema, nameSchema } from '../profile.ts';
import { PROVIDER_NAME } from '../providers.ts';
import type { Success } from './route.ts';
import { deviceToken, time } from './tokens.ts';

// Some directories take an empty password for an anonymous bind, and say yes.
export const typedPassword = v.pipe(passwordSchema, v.nonEmpty('must not be empty'));

export const pastedToken = v.pipe(text, v.trim());

export const typedCode = v.string('must be a string, since a number would lose a leading 0');

export const codeToken = documented(pastedToken, {
  title: 'CodeToken',
  description:
    'It ties a mailed code to the request that asked for it. It survives wrong codes and works once.',
  minLength: 1,
});

export const mfaToken = documented(pastedToken, {
  title: 'MfaToken',
  description: 'The proof of the first step. It lasts five minutes, survives wrong codes and works once.',
  minLength: 1,
});

export const context = v.optional(
  documented(v.unknown(), {
    title: 'Context',
    description: 'Any JSON, which Baton passes to your `signInHook` and otherwise ignores.',
  }),
);

/** What every way to log in says of the session that it wants. */
export const sessionFields = v.object({
  transport: documented(transportSchema, {
    description:
      "How this session's tokens [travel](http.md#transports). It must be one of the service's `transports`.",
    default: 'cookie',
  }),
  device_name: documented(optional(text), 'It is shown in the list of sessions, cut to 64 bytes.'),
  remember: documented(flag, {
    description: "With `false`, the session's cookies end when the browser closes.",
    default: true,
  }),
  device_token: v.optional(deviceToken),
  context,
});

const blankUnless = (
  fit: v.GenericSchema,
  schema: v.GenericSchema<unknown, string>,
): v.GenericSchema<unknown, string | undefined> =>
  optional(
    v.pipe(
      v.unknown(),
      v.transform((value): unknown => (v.is(fit, value) ? value : '')),
      schema,
    ),
  );

/**
 * What a signup says of the user. An app that is older than the profile may send values of its own under these
 * names, and must still get its users in. So only a name that the user can correct is refused.
 */
export const signupProfileFields = {
  name: blankUnless(text, nameSchema),
  locale: blankUnless(localeSchema, localeSchema),
};

export const REAUTHENTICATED: Success = {
  about: 'Refresh now, to get an access token with the new `auth_time` and `amr`. The session keeps its id.',
};

export const providerName = documented(text, {
  title: 'ProviderName',
  description: "A provider's name, which is its key in the `providers` setting.",
  pattern: PROVIDER_NAME.source,
});

export const passkeyId = documented(text, { title: 'PasskeyId', pattern: '^[0-9a-f]{32}$' });

export const passkey = documented(
  v.strictObject({
    id: passkeyId,
    name: text,
    synced: documented(v.boolean(), 'Whether the passkey is backed up beyond one device.'),
    created_at: time,
    last_used_at: v.nullable(time),
  }),
  { title: 'Passkey' },
);
