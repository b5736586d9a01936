import { join } from 'node:path';
import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AttributeType, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { Architecture, type IFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { NodejsFunction } from 'aws-cdk-lib/aws-lambda-nodejs';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';

/** The table of notes, and the function in `api/` that serves it. */
export class NotesBackend extends Construct {
  readonly handler: IFunction;

  constructor(scope: Construct, id: string) {
    super(scope, id);

    const table = new TableV2(this, 'Table', {
      partitionKey: { name: 'userId', type: AttributeType.STRING },
      sortKey: { name: 'id', type: AttributeType.STRING },
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      // The notes outlive the stack, as Baton's accounts do.
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    });

    this.handler = new NodejsFunction(this, 'Handler', {
      entry: join(import.meta.dirname, '../api/handler.ts'),
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: 512,
      timeout: Duration.seconds(15),
      environment: { TABLE_NAME: table.tableName },
      // The function then runs the version of the SDK that it was tested with. Its ES modules bundle smaller.
      bundling: { bundleAwsSDK: true, mainFields: ['module', 'main'] },
      logGroup: new LogGroup(this, 'Logs', {
        retention: RetentionDays.ONE_MONTH,
        removalPolicy: RemovalPolicy.DESTROY,
      }),
    });
    // Only what api/store.ts uses. Without Scan, no single call can read every user's notes.
    table.grant(
      this.handler,
      'dynamodb:Query',
      'dynamodb:GetItem',
      'dynamodb:UpdateItem',
      'dynamodb:DeleteItem',
    );
  }
}
