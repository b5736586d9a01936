import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { Reply } from '../loopback.ts';
import { ACCOUNT } from '../template/names.ts';
import { type Call, xmlError } from './service.ts';

const OPERATIONS: Record<string, string | undefined> = {
  GET: 'GetObject',
  PUT: 'PutObject',
  DELETE: 'DeleteObject',
};

/** A request in S3's path style: `/BUCKET/KEY`. */
export interface S3Request {
  readonly method?: string;
  readonly url?: string;
  readonly headers: IncomingHttpHeaders;
}

export function s3Error(code: string, message: string, status: number): Reply {
  return { status, headers: { 'content-type': 'application/xml' }, body: xmlError(code, message) };
}

const etagOf = (text: string): string => `"${createHash('md5').update(text).digest('hex')}"`;
const noSuchKey = (): Reply => s3Error('NoSuchKey', 'There is no such object.', 404);

/** Whole objects and conditional writes. It keeps nothing between runs, since each start publishes the keys. */
export class S3 {
  /** Text by path. */
  readonly objects = new Map<string, string>();

  call({ method = '', url: path = '', headers }: S3Request, body: string): Call | undefined {
    const operation = OPERATIONS[method];
    if (!operation) return undefined;
    const actions = headers['if-match'] ? [operation, 'GetObject'] : [operation];
    return {
      service: 's3',
      operation,
      needs: actions.map((action) => ({ action: `s3:${action}`, resource: `arn:aws:s3:::${path.slice(1)}` })),
      run: () => {
        const owner = headers['x-amz-expected-bucket-owner'] ?? ACCOUNT;
        if (owner !== ACCOUNT) return s3Error('AccessDenied', 'Another account owns the bucket.', 403);
        if (method === 'PUT') return this.#put(path, headers, body);
        return method === 'GET' ? this.#get(path) : this.#delete(path);
      },
    };
  }

  #get(path: string): Reply {
    const body = this.objects.get(path);
    return body === undefined ? noSuchKey() : { status: 200, headers: { etag: etagOf(body) }, body };
  }

  #put(
    path: string,
    { 'if-match': wanted, 'if-none-match': unwanted }: IncomingHttpHeaders,
    body: string,
  ): Reply {
    const held = this.objects.get(path);
    if (held === undefined && wanted) return noSuchKey();
    if (held !== undefined && (unwanted === '*' || (wanted && wanted !== etagOf(held)))) {
      return s3Error('PreconditionFailed', 'The object is not the one that the condition names.', 412);
    }
    this.objects.set(path, body);
    return { status: 200, headers: { etag: etagOf(body) } };
  }

  #delete(path: string): Reply {
    this.objects.delete(path);
    return { status: 204, headers: {} };
  }
}
