import { type Loss, plainName } from '../losses.ts';
import { ADDRESS_MODEL } from './django-addresses.ts';
import { hintsAtBan, lossesWithin } from './field-meanings.ts';
import { profileOf } from './profile.ts';
import { type Row, RowFault } from './row.ts';
import type { Reading, Source } from './source.ts';

const CLAIMS = ['is_staff', 'is_superuser'];
const UNUSABLE_PASSWORD = /^!/;
/** The models of django-otp, django-two-factor-auth and django-allauth. */
const SECOND_FACTOR = /^(otp_\w+|two_factor\w*|phonenumber)\.\w+device$|^mfa\.authenticator$/;
const LINK = /\.(socialaccount|usersocialauth)$/;
/** A dump does not mark its foreign keys. A profile whose pk is its user's has none, so the model's name counts too. */
const OF_A_USER = /(user|owner|account|member|customer|person|profile)(_?id)?$/i;

/** Its user may have been sent already, so all that can be done is to say so loudly. */
function secondFactorFault(model: string, fields: Row): RowFault {
  const owner = String(fields.value('user') ?? '');
  const whose = /^[\w@.+-]{1,150}$/.test(owner) ? ` of the user ${owner}` : '';
  return new RowFault(
    `It is a second factor (${plainName(model) ?? 'a device'})${whose}, which Baton can't take, so a password alone opens that account. Leave that user out or ban them, or accept this with --drop-second-factors.`,
  );
}

/** Other apps keep a user's ways in and bans as rows of their own, which can't be joined to the user in one pass. */
function lossesOfModel(model: string, fields: Row, reading: Reading, rowNumber: number): Loss[] {
  const name = plainName(model);
  if (SECOND_FACTOR.test(model)) {
    if (fields.flag('confirmed') === false) return [];
    if (!reading.dropSecondFactors) throw secondFactorFault(model, fields);
    return [{ kind: 'second_factor', name }];
  }
  if (LINK.test(model)) return [{ kind: 'identity', name: plainName(fields.text('provider')) }];
  if (/passkey|webauthn/.test(model)) return [{ kind: 'passkey', name }];
  if (model === ADDRESS_MODEL)
    return reading.djangoAddresses.addAddress(fields.value('user'), fields.required('email'), rowNumber);
  if (![model, ...fields.names].some((each) => OF_A_USER.test(each))) return [];
  const losses = lossesWithin(model, fields.unread(), {});
  // A model's name is in lower case, with nothing between its words.
  const isBan = hintsAtBan(model.replace(/user|account/g, ' '));
  return isBan ? [{ kind: 'possible_ban', name }, ...losses] : losses;
}

/** What `manage.py dumpdata` writes, as JSON or JSONL. */
export const django: Source = {
  name: 'Django',
  recognises: (has) => has('fields'),
  mayLack: ['links to providers', 'second factors'],
  // Which field logs in is a setting, and no dump shows it.
  logsInByAddress: true,

  userOf(row, reading, rowNumber) {
    const fields = row.part(row.value('fields'));
    const model = row.text('model') ?? '';
    // A dump may hold other models too. Every user model has these two fields, from `AbstractBaseUser`.
    const isUser = model === 'auth.user' || (fields.has('password') && fields.has('last_login'));
    if (!isUser) {
      row.lose(...lossesOfModel(model, fields, reading, rowNumber));
      return undefined;
    }
    if (!row.has('pk')) throw new RowFault('It has no pk. Dump the users without --natural-primary.');
    const hash = fields.text('password');
    const foreign = {
      // A model of one's own often has a single field.
      name: fields.glance('name') ?? fields.glance('full_name'),
      nameParts: [fields.glance('first_name'), fields.glance('last_name')],
    };
    const user = {
      userId: row.required('pk'),
      username: fields.firstOf('username', 'email'),
      passwordHash: hash === undefined || UNUSABLE_PASSWORD.test(hash) ? null : hash,
      email: fields.text('email') ?? null,
      ...profileOf(row, foreign, fields.text('email')),
      disabled: fields.flag('is_active') === false,
      claims: Object.fromEntries(CLAIMS.filter((name) => fields.flag(name)).map((name) => [name, true])),
      createdAt: fields.time('date_joined'),
    };
    reading.djangoAddresses.addUser(user, rowNumber);
    return user;
  },
};
