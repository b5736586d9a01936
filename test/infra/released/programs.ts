import { Stack } from 'aws-cdk-lib';
import { httpApi, KINDS } from '../apis.ts';

const ARN = (service, resource) => `arn:aws:${service}:eu-west-1:111111111111:${resource}`;

/**
 * Programs written against the first release. Beside this file, `NAME-1.json` is the template that each gave at
 * commit 5ab0f08, with the context in `cdk.json`. Neither the programs nor those files may change.
 */
export const PROGRAMS = {
  default: (app, { createBatonStack }) => createBatonStack(app, {}),

  everything: (app, { createBatonStack }) =>
    createBatonStack(app, {
      selfSignUp: true,
      sampleApi: true,
      allowedOrigins: ['https://app.example.com'],
      cookieDomain: 'example.com',
      domain: {
        name: 'auth.example.com',
        certificate: ARN('acm', 'certificate/0123-abcd'),
        hostedZone: { id: 'Z123', name: 'example.com' },
      },
      eventBus: ARN('events', 'event-bus/security'),
      alarmTopic: ARN('sns', 'on-call'),
      rateLimits: { other: 40 },
    }),

  shop(app, { SessionService, SessionAuthorizer }) {
    const stack = new Stack(app, 'Shop');
    const service = new SessionService(stack, 'Auth');
    const authorizer = new SessionAuthorizer(stack, 'SignedIn', { service, revocation: 'recent' });
    for (const [kind, makeApi] of Object.entries(KINDS)) makeApi(stack, kind, authorizer);
    httpApi(stack, 'Bearer', SessionAuthorizer.nativeJwt(stack, 'Native', { service }));
    return stack;
  },
};
