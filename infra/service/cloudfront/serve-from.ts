import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import type { Distribution } from 'aws-cdk-lib/aws-cloudfront';
import type { Construct } from 'constructs';
import type { ServiceSettings } from '../../../layers/core/contract/settings.ts';
import type { ServiceConfig } from '../config.ts';

/** Options of `SessionService.serveFrom`. */
export interface ServeFromOptions {
  readonly paths?: readonly string[];
}

interface Service {
  readonly scope: Construct;
  readonly api: HttpApi;
  readonly config: ServiceConfig;
  /** Gives the functions behind the `/auth` routes these settings in place of the service's own. */
  changeSettings(changes: Partial<ServiceSettings>): void;
}

export class CloudFrontFronts {
  readonly service: Service;

  constructor(service: Service) {
    this.service = service;
  }

  add(_distribution: Distribution, _options: ServeFromOptions): void {
    throw new Error('serveFrom is not built yet.');
  }
}
