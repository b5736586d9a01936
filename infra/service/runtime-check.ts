import { CustomResource, Duration } from 'aws-cdk-lib';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { RUNTIME_CHECK_RESOURCE } from '../../layers/core/contract/rotation-request.ts';
import { ARCHITECTURE, RUNTIME } from '../bundled-function.ts';

/** Fails the deploy, in plain words, if Lambda's runtime can't hash a password. */
export function createRuntimeCheck(scope: Construct, rotateKeys: IFunction): Construct {
  return new CustomResource(scope, 'RuntimeCheck', {
    resourceType: RUNTIME_CHECK_RESOURCE,
    serviceToken: rotateKeys.functionArn,
    serviceTimeout: Duration.minutes(5),
    // So that it runs again whenever a release changes either.
    properties: { Runtime: RUNTIME.name, Architecture: ARCHITECTURE.name },
  });
}
