import { guardedHandler, type Handler } from '../lambda/guarded-handler.ts';
import { errorReply, type Reply } from './reply.ts';
import { type HttpEvent, requireBodyWithinLimit } from './request.ts';

/** Test consoles and local emulators write null where API Gateway leaves a field out. */
const withoutNulls = (event: HttpEvent): HttpEvent => ({
  ...event,
  headers: event.headers ?? {},
  body: event.body ?? undefined,
});

/** A Lambda handler for some routes of the HTTP API, named as in the gateway: `POST /auth/login`. */
export function httpHandler(
  routes: Record<string, (event: HttpEvent) => Promise<Reply>>,
): Handler<HttpEvent, Reply> {
  return guardedHandler(async (given) => {
    const event = withoutNulls(given);
    const route = routes[event.routeKey];
    if (!route) throw new TypeError(`This function does not serve ${event.routeKey}.`);
    requireBodyWithinLimit(event);
    return route(event);
  }, errorReply);
}
