import { Grant, type IGrantable, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';

/** No statement at all for a resource that is not set. */
export function allow(service: string, actions: string[], resource: string | undefined): PolicyStatement[] {
  if (resource === undefined) return [];
  return [
    new PolicyStatement({ actions: actions.map((name) => `${service}:${name}`), resources: [resource] }),
  ];
}

/** On the grantee's side alone, so that a role in another stack makes no cycle. */
export const grantInvoke = (grantee: IGrantable, { functionArn }: IFunction): Grant =>
  Grant.addToPrincipal({ grantee, actions: ['lambda:InvokeFunction'], resourceArns: [functionArn] });
