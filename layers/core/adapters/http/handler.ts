import type * as v from 'valibot';
import { parseInput } from '../../contract/input.ts';
import { isOpen, type Open, type Route, type RouteKey, type Routes } from '../../contract/routes/route.ts';
import { guardedHandler, type Handler } from '../lambda/guarded-handler.ts';
import { clientAddress } from './client-address.ts';
import { errorReply, type Reply } from './reply.ts';
import {
  couldSkipPreflight,
  formBody,
  type HttpEvent,
  jsonBody,
  requireBodyWithinLimit,
  requireTrustedOrigin,
} from './request.ts';

type Checked<Schema> = Schema extends v.GenericSchema ? v.InferOutput<Schema> : undefined;

/** What the code of a route is given. */
export interface RouteRequest<Declared extends Route> {
  readonly event: HttpEvent;
  readonly ip: string;
  readonly query: Checked<Declared['query']>;
  readonly body: Checked<Declared['body']>;
}

/** Test consoles and local emulators write null where API Gateway leaves a field out. */
const withoutNulls = (event: HttpEvent): HttpEvent => ({
  ...event,
  headers: event.headers ?? {},
  body: event.body ?? undefined,
});

function readRequest(event: HttpEvent, { needs, query, body, form }: Route): RouteRequest<Route> {
  // Otherwise any site could use up its visitors' allowances, from their own addresses.
  if (isOpen(needs) && needs.isCounted && couldSkipPreflight(event)) requireTrustedOrigin(event);
  return {
    event,
    ip: clientAddress(event),
    query: query && parseInput(query, Object.fromEntries(new URLSearchParams(event.rawQueryString))),
    body: body && parseInput(body, form && formBody(event) ? {} : jsonBody(event)),
  };
}

/** `admit` checks what a route needs of its caller, before its input is read, and adds to what its code is given. */
export function serveRoutes(
  routes: Routes,
  code: Readonly<Record<string, (request: never) => Promise<Reply>>>,
  admit?: (event: HttpEvent, route: Route) => Promise<object>,
): Handler<HttpEvent, Reply> {
  return guardedHandler(async (given) => {
    const event = withoutNulls(given);
    const [route, answer] = [routes[event.routeKey as RouteKey], code[event.routeKey]];
    if (!route || !answer) throw new TypeError(`This function does not serve ${event.routeKey}.`);
    requireBodyWithinLimit(event);
    // The callers' types tie each route's code to its declaration.
    return answer({ ...(await admit?.(event, route)), ...readRequest(event, route) } as never);
  }, errorReply);
}

/** The Lambda handler of a function that has only open routes, and so need not load the code that checks sessions. */
export const openHandler = <Declared extends Record<keyof Declared, Route & { needs: Open }>>(
  routes: Declared,
  code: { [Key in keyof Declared]: (request: RouteRequest<Declared[Key]>) => Promise<Reply> },
): Handler<HttpEvent, Reply> => serveRoutes(routes, code);
