import { CfnOutput, Duration, Stack, type StackProps } from 'aws-cdk-lib';
import { HttpMethod } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { SessionAuthorizer, SessionService } from 'baton-auth';
import type { Construct } from 'constructs';
import { RECENT_SIGN_IN_SECONDS } from '../common/note.ts';
import { emailSettings } from './email.ts';
import { NotesBackend } from './notes-backend.ts';
import { signInSettings } from './sign-in.ts';
import { Site } from './site.ts';
import { siteAddress } from './site-url.ts';

export class NotesStack extends Stack {
  constructor(scope: Construct, id: string, props?: StackProps) {
    super(scope, id, props);

    const { distribution } = new Site(this, 'Site');
    const site = siteAddress(distribution);

    const service = new SessionService(this, 'Auth', {
      selfSignUp: true,
      selfDelete: true,
      email: emailSettings(this, site.url),
      ...signInSettings(this, site),
      // The notes function shares the account's Lambda concurrency with Baton. This limit, in requests
      // a second for each route, keeps a flood on one route from leaving none for sign-ins.
      rateLimits: { addedRoutes: 25 },
    });
    // With 'recent', a device that was signed out loses the notes in about 5 seconds, not 5 minutes.
    const authorizer = new SessionAuthorizer(this, 'SignedIn', { service, revocation: 'recent' });
    // Someone who finds a browser that is signed in should not be able to wipe out every note at once.
    const justSignedIn = new SessionAuthorizer(this, 'JustSignedIn', {
      service,
      revocation: 'recent',
      maxAuthAge: Duration.seconds(RECENT_SIGN_IN_SECONDS),
    });

    const backend = new NotesBackend(this, 'Backend');
    service.onUserEvent(backend.eraser);
    const integration = new HttpLambdaIntegration('Notes', backend.handler);
    const { GET, POST, PUT, DELETE } = HttpMethod;
    service.api.addRoutes({ path: '/api/notes', methods: [GET, POST], integration, authorizer });
    service.api.addRoutes({ path: '/api/notes/{id}', methods: [PUT, DELETE], integration, authorizer });
    service.api.addRoutes({ path: '/api/notes', methods: [DELETE], integration, authorizer: justSignedIn });

    // The site, Baton and the API share one origin, so the cookies are first-party and nothing needs CORS.
    service.serveFrom(distribution, { paths: ['/api/*'] });

    new CfnOutput(this, 'SiteUrl', { description: 'The address of the app', value: site.url });
  }
}
