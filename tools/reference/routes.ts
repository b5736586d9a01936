// The manual's pages of routes and of errors.
import type * as v from 'valibot';
import { ERRORS } from '../../layers/core/contract/error-codes.ts';
import {
  type ListedRoute,
  ROUTE_GROUPS,
  ROUTES,
  type RouteGroup,
} from '../../layers/core/contract/routes/index.ts';
import { isOpen, SWITCHES } from '../../layers/core/contract/routes/route.ts';
import { blocks, table } from './markdown.ts';
import { errorsOf, fieldsOf, type JsonSchema, jsonSchemaOf, RECENT_SIGN_IN } from './route-facts.ts';

/** Such as `{sessions: [{session_id, ip?}]}`. It is empty for a value that has no fields. */
function shapeOf(schema: JsonSchema): string {
  if (schema.items) return shapeOf(schema.items) && `[${shapeOf(schema.items)}]`;
  const fields = fieldsOf(schema).map(({ name, required, schema: field }) =>
    [required ? name : `${name}?`, shapeOf(field)].filter(Boolean).join(': '),
  );
  return fields.length > 0 ? `{${fields.join(', ')}}` : '';
}

/** A row for each field that has a description, however deep it is. */
function fieldRows(schema: JsonSchema): string[] {
  return fieldsOf(schema.items ?? schema).flatMap(({ name, schema: field }) => {
    const { description } = { ...(field.allOf as JsonSchema[] | undefined)?.[0], ...field };
    const byDefault = field.default === undefined ? '' : ` The default is \`${field.default}\`.`;
    return [...(description ? [`| \`${name}\` | ${description}${byDefault} |`] : []), ...fieldRows(field)];
  });
}

function fieldRowsOf({ headers, query, body, replies }: ListedRoute): string[] {
  const schemas = [headers, query, body, ...Object.values(replies).map((reply) => reply.body)];
  return [...new Set(schemas.flatMap((schema) => (schema ? fieldRows(jsonSchemaOf(schema)) : [])))];
}

/** A field that several routes have is explained once, at the end of the page. */
const SHARED_ROWS = new Set(
  ROUTES.flatMap(fieldRowsOf).filter((row, index, rows) => rows.indexOf(row) < index),
);

const shown = (schema: v.GenericSchema): string => `\`${shapeOf(jsonSchemaOf(schema))}\``;

function needed({ needs }: ListedRoute): string | false {
  return !isOpen(needs) && (needs === 'recent sign-in' ? 'a recent sign-in' : 'a session');
}

function routeSection(route: ListedRoute): string {
  const { key, summary, description, onlyWith, group, throttle, query, body, form, replies } = route;
  const errors = errorsOf(route).map((code) => `\`${code}\``);
  const facts = [
    ['Exists with', onlyWith && onlyWith !== group.onlyWith && SWITCHES[onlyWith]],
    ['Needs', needed(route)],
    ['Query', query && shown(query)],
    ['Body', body && shown(body)],
    ['Form', form && shown(form)],
    ...Object.entries(replies).map(([status, reply]) => [
      status,
      reply.body ? `${shown(reply.body)}. ${reply.about}` : reply.about,
    ]),
    ['Errors', errors.join(', ')],
    ['Throttle', `\`${throttle}\``],
  ];
  return blocks(
    `### \`${key}\``,
    `${summary}.`,
    facts.flatMap(([name, fact]) => (fact ? [`- **${name}:** ${fact}`] : [])).join('\n'),
    description,
    table(
      '| Field | Meaning |',
      fieldRowsOf(route).filter((row) => !SHARED_ROWS.has(row)),
    ),
  );
}

const groupSection = (group: RouteGroup): string =>
  blocks(
    `## ${group.title}`,
    group.about,
    group.onlyWith && `These routes exist only with ${SWITCHES[group.onlyWith]}.`,
    ...ROUTES.filter((route) => route.group === group).map(routeSection),
  );

function contentsRow({ key, summary }: ListedRoute): string {
  const anchor = key
    .toLowerCase()
    .replace(' ', '-')
    .replace(/[^\w-]/g, '');
  return `| [\`${key}\`](#${anchor}) | ${summary} |`;
}

export const routesPage = (): string =>
  `${blocks(
    '# Routes',
    "These are the routes that Baton serves. From JavaScript, use [the client](../guides/web-client.md), which calls them for you. [The page on HTTP](http.md) says what holds for all of them, and [openapi.yaml](../openapi.yaml) has them for tools. Baton's tests check real replies against that file.",
    table('| Route | What you can do |', ROUTES.map(contentsRow)),
    `A route that needs **a session** takes the access token, and checks that the token's session is still live. One that needs **a recent sign-in** asks for more. ${RECENT_SIGN_IN}`,
    'A field marked `?` is optional, and [the last section](#fields-that-several-routes-have) explains those that several routes have. Besides the [errors](errors.md) that it lists, any route may answer 413, 429, 500 or 503. Its throttle is a key of [`rateLimits`](settings.md#ratelimits).',
    ...ROUTE_GROUPS.map(groupSection),
    '## Fields that several routes have',
    table('| Field | Meaning |', [...SHARED_ROWS].sort()),
  )}\n`;

export const errorsPage = (): string =>
  `${blocks(
    '# Errors',
    'The body of an error is `{error, error_description, reason?, mfa_token?}`. Branch on `error`, which is stable. **Only `invalid_grant` means that the user is signed out.**',
    table(
      '| Status | `error` | Meaning |',
      Object.entries(ERRORS).map(([code, { status, means }]) => `| ${status} | \`${code}\` | ${means} |`),
    ),
    'A request that got a 503 may still have taken effect. So when you repeat a refresh, send the same `Idempotency-Key` as before.',
    '[The routes](routes.md) say which codes each may give. API Gateway also answers [some requests itself](http.md#errors-from-api-gateway).',
  )}\n`;
