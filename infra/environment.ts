import { Stack, Tokenization } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { SETTINGS_VARIABLE } from '../layers/core/contract/settings.ts';
import { SettingError } from './settings/checks.ts';

const MAX_BYTES = 4096;

/** The room for a value that is known only at deploy. A function's ARN has at most 116 bytes. */
const USUAL_ROOM = 120;
/** An execute-api origin has at most 62. */
const ORIGIN_ROOM = 64;
/** CloudFormation adds this much to the service's name: `Table`, a hash and a random ending. */
const TABLE_NAME_ROOM = 28;

/** Where less is enough, since too much room would refuse settings that deploy. */
const ROOM_BY_KEY = new Map([
  ['apiUrl', ORIGIN_ROOM],
  ['issuer', ORIGIN_ROOM],
  ['jwksUrl', ORIGIN_ROOM],
  ['publicUrl', ORIGIN_ROOM],
  ['proxySecretSha256', 64],
  ['owner', 12],
  // A region, and a partition's domain.
  ['ssmUrl', 20],
  // Of the key copy: a bucket's host name.
  ['url', 100],
]);

const filledIn = (text: string, room: number): string =>
  Tokenization.reverseString(text)
    .mapTokens({ mapToken: () => 'x'.repeat(room) })
    .join({ join: (left = '', right = '') => `${left}${right}` }) ?? '';

/** Lambda measures the variables as JSON, in which each quote of the settings' own JSON takes two bytes. */
function bytesOf(settings: { readonly serviceName?: string }): number {
  const { serviceName } = settings;
  const roomOf = (key: string): number =>
    key === 'tableName' && serviceName
      ? filledIn(serviceName, USUAL_ROOM).length + TABLE_NAME_ROOM
      : (ROOM_BY_KEY.get(key) ?? USUAL_ROOM);
  const json = JSON.stringify(settings, (key, value) =>
    typeof value === 'string' ? filledIn(value, roomOf(key)) : value,
  );
  return Buffer.byteLength(JSON.stringify({ [SETTINGS_VARIABLE]: json }));
}

export const fitsEnvironment = (settings: object): boolean => bytesOf(settings) <= MAX_BYTES;

/** Gives a function its settings, which are the whole of its environment. */
export function setSettings(handler: LambdaFunction, settings: object): void {
  if (!fitsEnvironment(settings)) {
    throw new SettingError(
      `The settings take about ${bytesOf(settings)} bytes, and Lambda allows ${MAX_BYTES}. ` +
        'Shorten allowedOrigins, providers, passkeys.origins, passwordWords or requiredClaims.',
    );
  }
  handler.addEnvironment(SETTINGS_VARIABLE, Stack.of(handler).toJsonString(settings));
}
