// An authorizer takes the small `ISessionService`. The props that the package exports name the class instead, so
// that a user's construct which extends them can go on to use the rest of the service, such as `grantAdmin`.
import type { NativeJwtAuthorizerProps } from './authorizer/native-jwt.ts';
import type { AuthorizerProps } from './authorizer/props.ts';
import type { SessionService } from './service/session-service.ts';

/** Settings of a `SessionAuthorizer`. Give either `service` or `issuer`. */
export interface SessionAuthorizerProps extends AuthorizerProps {
  readonly service?: SessionService;
}

/** Settings of `SessionAuthorizer.nativeJwt`. */
export interface NativeJwtProps extends NativeJwtAuthorizerProps {
  readonly service: SessionService;
}
