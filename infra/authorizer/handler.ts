import { Stack, Token, TokenComparison } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import type { TableAuthorizerSettings } from '../../layers/core/contract/settings.ts';
import { TABLE } from '../../layers/core/contract/table-schema.ts';
import { bundledFunction } from '../bundled-function.ts';
import { SettingError } from '../settings/checks.ts';
import type { AuthorizerConfig } from './config.ts';

/** Neither grant reaches a password hash, a token hash or a user's claims. */
const GRANTS = {
  // A global index can return only what is projected into it.
  recent: (tableArn: string): PolicyStatement =>
    new PolicyStatement({
      actions: ['dynamodb:Query'],
      resources: [`${tableArn}/index/${TABLE.revocationIndex.name}`],
    }),
  strict: (tableArn: string): PolicyStatement =>
    new PolicyStatement({
      actions: ['dynamodb:GetItem'],
      resources: [tableArn],
      conditions: {
        'ForAllValues:StringEquals': { 'dynamodb:Attributes': [...TABLE.strictAttributes] },
        // A read with no projection names no attribute and returns all of them, which the line above allows.
        Null: { 'dynamodb:Attributes': 'false' },
        StringEqualsIfExists: { 'dynamodb:Select': 'SPECIFIC_ATTRIBUTES' },
      },
    }),
};

export function isElsewhere(one: Construct, other: Construct): boolean {
  return (['account', 'region'] as const).some(
    (part) => Token.compareStrings(Stack.of(one)[part], Stack.of(other)[part]) === TokenComparison.DIFFERENT,
  );
}

/** Makes the authorizer's Lambda. A stateless one may do nothing but write its own log. */
export function createHandler(scope: Construct, { settings, lookup }: AuthorizerConfig): IFunction {
  if (!lookup) return bundledFunction(scope, 'Handler', { bundle: 'authorizer', settings });

  const { revocation, service } = lookup;
  if (isElsewhere(scope, service)) {
    throw new SettingError(
      `revocation ${revocation} works only in the service's account and region. Move the authorizer, or use stateless.`,
    );
  }
  const { tableName, accessTokenSeconds } = service._settings;
  return bundledFunction(scope, 'Handler', {
    bundle: 'authorizer-table',
    settings: { ...settings, revocation, tableName, accessTokenSeconds } satisfies TableAuthorizerSettings,
    grants: [GRANTS[revocation](service.table.tableArn)],
  });
}
