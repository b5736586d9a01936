import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { runInNewContext } from 'node:vm';
import { listen, replyWith, splitTarget } from '../../../tools/local/loopback.ts';

// The managed policies by id, as CloudFront's developer guide describes them.
const CACHES = {
  '4135ea2d-6df8-44a3-9df3-4b5a84be39ad': false, // CachingDisabled
  '658327ea-f89d-4fab-a63d-7e88639e58f6': true, // CachingOptimized, whose minimum TTL overrides no-store
};
const ALL_VIEWER_EXCEPT_HOST = 'b689b0a8-53d0-40ab-baf2-68738e2966ac';
const NEVER_CACHED = [400, 401, 403, 429];

const fits = (pattern, path) =>
  new RegExp(`^/?${pattern.split('*').map(RegExp.escape).join('.*')}$`).test(path);

function afterViewerRequest({ FunctionAssociations = [] }, uri) {
  const code = FunctionAssociations.find(({ EventType }) => EventType === 'viewer-request')?.FunctionARN;
  return code ? runInNewContext(`${code}; handler(event)`, { event: { request: { uri } } }).uri : uri;
}

/** With no origin request policy, the origin gets none of the viewer's headers, cookies or query. */
function toOrigin(behavior, origin, viewer) {
  const { host: _host, connection: _connection, ...headers } = viewer.headers;
  const passesAll = behavior.OriginRequestPolicyId === ALL_VIEWER_EXCEPT_HOST;
  const custom = (origin.OriginCustomHeaders ?? []).map((it) => [
    it.HeaderName.toLowerCase(),
    it.HeaderValue,
  ]);
  return {
    method: viewer.method,
    path: afterViewerRequest(behavior, viewer.path) + (passesAll && viewer.query ? `?${viewer.query}` : ''),
    headers: {
      ...(passesAll && { ...headers, 'cloudfront-viewer-address': `${viewer.address}:4711` }),
      'x-forwarded-for': [headers['x-forwarded-for'] ?? [], viewer.address].flat().join(','),
      ...Object.fromEntries(custom),
    },
  };
}

async function forward(url, options, body) {
  const [reply] = await once(send(url, options).end(body), 'response');
  return { status: reply.statusCode, headers: reply.headers, body: await buffer(reply) };
}

/** A private bucket says 403 for a file that it lacks. */
function fromBucket(files, path) {
  const type = path.endsWith('.html') ? 'text/html' : 'text/javascript';
  return path in files
    ? { status: 200, headers: { 'content-type': type }, body: files[path] }
    : { status: 403, headers: {}, body: '<Error>AccessDenied</Error>' };
}

/**
 * Plays a distribution by its config, with plain HTTP in the place of HTTPS. `hosts` has the URL that stands for
 * each origin's domain name, and `files` is the bucket. Every peer here is loopback, so each visitor has a port.
 */
export function createEdge(config, { hosts, files }) {
  const cache = new Map();
  const listeners = [];

  async function answer(viewer) {
    const behavior =
      config.CacheBehaviors.find(({ PathPattern }) => fits(PathPattern, viewer.path)) ??
      config.DefaultCacheBehavior;
    if (!(behavior.AllowedMethods ?? ['GET', 'HEAD']).includes(viewer.method)) {
      return { status: 403, headers: {}, body: 'This distribution does not allow the method.' };
    }
    const origin = config.Origins.find(({ Id }) => Id === behavior.TargetOriginId);
    const request = toOrigin(behavior, origin, viewer);
    const isCacheable = viewer.method === 'GET' && (CACHES[behavior.CachePolicyId] ?? true);
    if (isCacheable && cache.has(request.path)) return cache.get(request.path);

    const reply = origin.S3OriginConfig
      ? fromBucket(files, request.path)
      : await forward(hosts[origin.DomainName], request, viewer.body);
    if (isCacheable && !NEVER_CACHED.includes(reply.status)) cache.set(request.path, reply);
    const page = config.CustomErrorResponses?.find(({ ErrorCode }) => ErrorCode === reply.status);
    return page ? { ...fromBucket(files, page.ResponsePagePath), status: page.ResponseCode } : reply;
  }

  return {
    /** The URL at which the site is seen from this address. */
    async urlFrom(address) {
      const asViewer = async (request) => {
        const { method, headers } = request;
        return answer({ ...splitTarget(request), method, headers, address, body: await buffer(request) });
      };
      const listener = await listen(createServer(replyWith(asViewer, console.error)));
      listeners.push(listener);
      return `http://127.0.0.1:${listener.port}`;
    },
    stop: () => Promise.all(listeners.map(({ close }) => close())),
  };
}
