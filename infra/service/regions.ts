import { type IResource, Stack, Token, TokenComparison } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { SettingError } from '../settings/checks.ts';
import type { ServiceConfig } from './config.ts';

/** An imported resource may claim the region of the stack that imported it, so a known ARN comes first. */
const regionOf = (arn: string, { env }: IResource): string | undefined =>
  Token.isUnresolved(arn) ? env.region : arn.split(':')[3];

/** AWS takes these only from the stack's own region, and would say so only halfway through a deploy. */
export function refuseOtherRegions(service: Construct, { alarmTopic, domain }: ServiceConfig): void {
  const { region } = Stack.of(service);
  const regions = {
    alarmTopic: alarmTopic && regionOf(alarmTopic.topicArn, alarmTopic),
    'domain.certificate': domain && regionOf(domain.certificate.certificateArn, domain.certificate),
  };
  for (const [name, theirs] of Object.entries(regions)) {
    if (theirs && Token.compareStrings(theirs, region) === TokenComparison.DIFFERENT) {
      throw new SettingError(
        `${name} is in ${theirs}, and the service is in ${region}. Give one in ${region}.`,
      );
    }
  }
}
