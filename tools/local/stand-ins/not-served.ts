import type { IncomingMessage } from 'node:http';
import type { Reply } from '../loopback.ts';
import { awsError, xmlError } from './service.ts';

const ERROR_TYPE = 'LeftOutOfLocalRunner';

/** The service for which a request was signed, such as `sqs`. */
export function serviceOf({ headers }: IncomingMessage): string | undefined {
  return /\/([\w-]+)\/aws4_request/.exec(headers.authorization ?? '')?.[1];
}

/** An error in the protocol of the caller's service, with a status that the SDK does not retry. */
export function notServedReply(request: IncomingMessage, message: string): Reply {
  const xml = (body: string): Reply => ({
    status: 400,
    headers: { 'content-type': 'application/xml' },
    body,
  });
  const error = xmlError(ERROR_TYPE, message);
  if (serviceOf(request) === 's3') return xml(error);
  const isQueryProtocol = request.headers['content-type']?.startsWith('application/x-www-form-urlencoded');
  return isQueryProtocol ? xml(`<ErrorResponse>${error}</ErrorResponse>`) : awsError(ERROR_TYPE, message);
}
