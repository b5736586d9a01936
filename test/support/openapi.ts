import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { parse } from 'yaml';

const api = parse(readFileSync(new URL('../../docs/openapi.yaml', import.meta.url), 'utf8'));
const ajv = new Ajv2020({ strict: false, allErrors: true });
addFormats(ajv);
ajv.addSchema(api, 'api');

const NO_ROUTE = '#/components/schemas/GatewayError';

const child = (pointer, ...keys) => [pointer, ...keys.map((key) => key.replaceAll('/', '~1'))].join('/');

function at(pointer) {
  const keys = pointer.split('/').slice(1);
  return keys.reduce((node, key) => node?.[key.replaceAll('~1', '/')], api);
}

const follow = (pointer) => at(pointer)?.$ref ?? pointer;

function assertValid(schemaPointer, value, name) {
  const validate = ajv.getSchema(`api${encodeURI(schemaPointer)}`);
  assert(validate(value), ajv.errorsText(validate.errors, { dataVar: name }));
}

function findOperation(method, path) {
  const matches = (template) => new RegExp(`^${template.replace(/{\w+}/g, '[^/]+')}$`).test(path);
  const pointers = Object.keys(api.paths)
    .filter(matches)
    .map((template) => child('#/paths', template, method.toLowerCase()));
  return pointers.find(at);
}

function assertHeaders(response, headers, body) {
  for (const name of Object.keys(at(response).headers ?? {})) {
    const header = follow(child(response, 'headers', name));
    const schema = child(header, 'schema');
    const text = headers.get(name);
    assert(text !== null || !at(header).required, `${name} is missing`);
    if (text !== null) assertValid(schema, at(schema).type === 'integer' ? Number(text) : text, name);
  }
  // OpenAPI can't tie a header to one of several bodies, so the description says these two in words.
  const fromGateway = body?.message !== undefined;
  if (at(response).headers?.['Cache-Control'] && !fromGateway) {
    assert(headers.has('cache-control'), 'Cache-Control is missing');
  }
  if (body?.error === 'too_many_attempts') assert(headers.has('retry-after'), 'Retry-After is missing');
}

function assertReply(operation, { status, headers, body }) {
  if (!operation) {
    assert.equal(status, 404, 'the route is not described');
    return assertValid(NO_ROUTE, body, 'body');
  }
  const described = [String(status), `${Math.floor(status / 100)}XX`]
    .map((key) => child(operation, 'responses', key))
    .find(at);
  assert(described, 'the status is not described');
  const response = follow(described);
  assertHeaders(response, headers, body);
  if (!at(response).content) return assert.equal(body, undefined, 'there should be no body');
  const mediaType = headers.get('content-type')?.split(';')[0] ?? 'none';
  assert(at(response).content[mediaType], `the content type ${mediaType} is not described`);
  assertValid(child(response, 'content', mediaType, 'schema'), body, 'body');
}

/**
 * Throws unless docs/openapi.yaml describes this reply. `body` is parsed JSON, or undefined if there is none.
 * Preflights and paths outside /auth and /.well-known are not Baton's API, and pass.
 */
export function assertMatchesOpenApi({ method, path, status, headers, body }) {
  const [pathname] = path.split('?');
  if (!/^\/(auth|\.well-known)\//.test(pathname) || method.toUpperCase() === 'OPTIONS') return;
  try {
    assertReply(findOperation(method, pathname), { status, headers, body });
  } catch (cause) {
    const reply = [method, pathname, status, body?.error].filter(Boolean).join(' ');
    throw new Error(
      `${reply} departs from docs/openapi.yaml, which \`npm run reference\` writes: ${cause.message}`,
      { cause },
    );
  }
}

/** The same for a handler's own reply to a route such as `POST /auth/login`. */
export function assertDeclared(route, { status, headers, body, cookies }) {
  const [method, path] = route.split(' ');
  const lines = [...Object.entries(headers), ...cookies.map((line) => ['set-cookie', line])];
  assertMatchesOpenApi({ method, path, status, headers: new Headers(lines), body });
}
