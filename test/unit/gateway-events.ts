import { API_KINDS } from './authorizer-events.ts';

/** A handler's event is its authorizer's, less these fields. */
const forHandler =
  (kind) =>
  (request = {}) => {
    const { type: _, routeArn, methodArn, identitySource, ...event } = API_KINDS[kind].event(request);
    return event;
  };

const [http, rest] = [forHandler('http'), forHandler('rest')];
const elb = {
  elb: { targetGroupArn: 'arn:aws:elasticloadbalancing:us-east-1:123456789012:targetgroup/a/1' },
};

/** For each kind of gateway, the event that it sends a handler for `{method, headers, query}`. */
export const HTTP_EVENTS = {
  'payload 2.0': (request = {}) => ({ ...http(request), queryStringParameters: request.query }),
  'a function URL': (request = {}) => ({ ...http(request), headers: request.headers ?? {} }),
  'payload 1.0': (request = {}) => ({ version: '1.0', ...rest(request) }),
  REST: rest,
  'a load balancer': ({ method = 'GET', headers = {}, query = {} } = {}) => ({
    requestContext: elb,
    httpMethod: method,
    headers,
    queryStringParameters: query,
  }),
  'a load balancer with lists': ({ method = 'GET', headers = {} } = {}) => ({
    requestContext: elb,
    httpMethod: method,
    multiValueHeaders: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]])),
  }),
};

export const connectEvent = forHandler('websocket');
