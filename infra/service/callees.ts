import { Aws, Stack, Token } from 'aws-cdk-lib';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { CfnParameter } from 'aws-cdk-lib/aws-ssm';
import type { Construct } from 'constructs';
import { lateReference, parameterOf } from '../../layers/core/contract/late-functions.ts';
import type { AdminSettings, ServiceSettings } from '../../layers/core/contract/settings.ts';
import type { ServiceConfig } from './config.ts';
import { allow } from './grants.ts';

/** How an admin function reaches a function that may itself refer to an admin function. */
export interface Callee {
  /** For its settings. */
  readonly reference: string;
  readonly grants: PolicyStatement[];
  /** These refer to the callee, so the admin function must not wait for them. */
  readonly lateGrants: PolicyStatement[];
}

export interface Callees {
  readonly hook?: Callee;
  readonly mailer?: Callee;
  /** Laid over the service's, they refer to no function of the app. */
  readonly settings: Partial<AdminSettings>;
}

/** A function that was given by its ARN is no part of the app, and so closes no circle. */
const mayReferBack = (own: IFunction | undefined): boolean => Token.isUnresolved(own?.functionArn);

/** Lets the `signInHook`, the `email.sender` and the `authenticator` hold admin rights without a circle. */
export function createCallees(scope: Construct, config: ServiceConfig, service: ServiceSettings): Callees {
  const { signInHookArn, authenticatorArn, email, tableName } = service;

  function calleeOf(id: string, arn: string, isLate: boolean): Callee {
    const invoke = allow('lambda', ['InvokeFunction'], arn);
    if (!isLate) return { reference: arn, grants: invoke, lateGrants: [] };
    const reference = lateReference(id);
    const name = parameterOf(reference, tableName);
    // The id is frozen: under another, a deploy would find the parameter's name taken.
    new CfnParameter(scope, `${id}Parameter`, {
      type: 'String',
      name,
      value: arn,
      description: "Where Baton's admin functions find this function",
    });
    const parameterArn = Stack.of(scope).formatArn({ service: 'ssm', resource: `parameter${name}` });
    return { reference, grants: allow('ssm', ['GetParameter'], parameterArn), lateGrants: invoke };
  }

  const [isHookLate, isMailerLate] = [mayReferBack(config.signInHook), mayReferBack(config.email?.sender)];
  const hook = signInHookArn ? calleeOf('SignInHook', signInHookArn, isHookLate) : undefined;
  const mailer = email && calleeOf('Mailer', email.mailerArn, isMailerLate);
  return {
    hook,
    mailer,
    settings: {
      signInHookArn: hook?.reference,
      email: email && mailer && { ...email, mailerArn: mailer.reference },
      // No admin action calls it, so it needs no parameter. They only need to know that there is one.
      authenticatorArn: authenticatorArn && lateReference('Authenticator'),
      ssmUrl: isHookLate || isMailerLate ? `https://ssm.${Aws.REGION}.${Aws.URL_SUFFIX}` : undefined,
    },
  };
}
