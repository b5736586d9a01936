import { join } from 'node:path';
import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AttributeType, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { Architecture, type IFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { NodejsFunction } from 'aws-cdk-lib/aws-lambda-nodejs';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';

/** The app's tables, and the two functions in `api/` that use them. */
export class NotesBackend extends Construct {
  /** Serves the API. */
  readonly handler: IFunction;
  /** Takes Baton's user events, and erases the notes of a deleted account. */
  readonly eraser: IFunction;

  constructor(scope: Construct, id: string) {
    super(scope, id);

    const byUser = {
      partitionKey: { name: 'userId', type: AttributeType.STRING },
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      // The tables outlive the stack, as Baton's accounts do.
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    };
    const notes = new TableV2(this, 'Table', {
      ...byUser,
      sortKey: { name: 'id', type: AttributeType.STRING },
    });
    const accounts = new TableV2(this, 'Accounts', byUser);

    const shared = {
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: 512,
      timeout: Duration.seconds(15),
      environment: { TABLE_NAME: notes.tableName, ACCOUNTS_TABLE_NAME: accounts.tableName },
      // A function then runs the version of the SDK that it was tested with. Its ES modules bundle smaller.
      bundling: { bundleAwsSDK: true, mainFields: ['module', 'main'] },
      logGroup: new LogGroup(this, 'Logs', {
        retention: RetentionDays.ONE_MONTH,
        removalPolicy: RemovalPolicy.DESTROY,
      }),
    };
    const api = join(import.meta.dirname, '../api');
    this.handler = new NodejsFunction(this, 'Handler', { ...shared, entry: join(api, 'handler.ts') });
    this.eraser = new NodejsFunction(this, 'Eraser', { ...shared, entry: join(api, 'user-events.ts') });

    // Only what each function uses. Without Scan, no single call can read every user's notes.
    notes.grant(
      this.handler,
      'dynamodb:Query',
      'dynamodb:GetItem',
      'dynamodb:PutItem',
      'dynamodb:UpdateItem',
      'dynamodb:DeleteItem',
    );
    accounts.grant(this.handler, 'dynamodb:GetItem', 'dynamodb:ConditionCheckItem');
    notes.grant(this.eraser, 'dynamodb:Query', 'dynamodb:DeleteItem');
    accounts.grant(this.eraser, 'dynamodb:PutItem');
  }
}
