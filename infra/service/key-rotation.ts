import { CustomResource, Duration } from 'aws-cdk-lib';
import { Rule, RuleTargetInput, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import type { RotationRequest } from '../../layers/core/contract/rotation-request.ts';

/**
 * Makes the first key during the deploy and schedules the later ones.
 *
 * @returns what to depend on for a key to exist
 */
export function createKeyRotation(
  scope: Construct,
  rotateKeys: IFunction,
  intervalSeconds: number,
): Construct {
  // It has no property that a setting could change, so no later deploy calls it.
  const firstKey = new CustomResource(scope, 'FirstKey', {
    resourceType: 'Custom::BatonFirstKey',
    serviceToken: rotateKeys.functionArn,
    // Without this, a function that can't start would hold the deploy for an hour.
    serviceTimeout: Duration.minutes(5),
  });
  const request: RotationRequest = {};
  const schedule = new Rule(scope, 'KeySchedule', {
    description: 'Adds a Baton signing key and drops spent ones',
    schedule: Schedule.rate(Duration.minutes(intervalSeconds / 60)),
    targets: [new LambdaFunction(rotateKeys, { event: RuleTargetInput.fromObject(request) })],
  });
  schedule.node.addDependency(firstKey);
  return firstKey;
}
