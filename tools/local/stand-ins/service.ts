import type { Access } from '../iam.ts';
import { json, type Reply } from '../loopback.ts';

/** One API call, understood but not yet carried out. */
export interface Call {
  readonly service:
    | 'dynamodb'
    | 'secretsmanager'
    | 's3'
    | 'events'
    | 'lambda'
    | 'ses'
    | 'sqs'
    | 'ssm'
    | 'pwned-passwords';
  readonly operation: string;
  /** What the caller's role must be granted. */
  readonly needs: readonly Access[];
  run(): Reply | Promise<Reply>;
}

/** A call to something that the runner leaves out, in words such as `the bucket "files"`. */
export interface NotServed {
  readonly notServed: string;
}

/** An error in the shape from which the SDK makes the exception `type`. */
export function awsError(type: string, message: string, status = 400): Reply {
  return json(status, { __type: type, message }, { 'x-amzn-errortype': type });
}

export function xmlError(code: string, message: string): string {
  const text = message.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<Error><Code>${code}</Code><Message>${text}</Message></Error>`;
}

export function unknownOperation(operation: string): Reply {
  return awsError('UnknownOperationException', `The local runner has no stand-in for ${operation}.`);
}
