import { CustomResource, Duration, Lazy, RemovalPolicy, Stack, Validations } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import { AnyPrincipal, Effect, type IRole, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import { Construct, type IDependable } from 'constructs';
import {
  KEY_COPY_OBJECT,
  KEY_COPY_RENEWAL_MINUTES,
  type KeyCopyLocation,
} from '../../layers/core/contract/key-copy.ts';

/** The private S3 object from which authorizers read the public keys. It is only ever a copy of the secret's. */
export class KeyCopy extends Construct {
  readonly location: KeyCopyLocation;
  readonly objectArn: string;
  private readonly bucket: Bucket;
  private readonly writers: IFunction[] = [];

  constructor(scope: Construct, id: string) {
    super(scope, id);
    // This id is frozen: authorizers in other stacks hold the bucket's name.
    this.bucket = new Bucket(this, 'Bucket', {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    Validations.of(this.bucket).acknowledge({
      id: 'AwsSolutions-S1',
      reason: "It holds only public keys, and its policy lets only Baton's functions write.",
    });
    this.objectArn = this.bucket.arnForObjects(KEY_COPY_OBJECT);
    this.location = {
      url: `https://${this.bucket.bucketRegionalDomainName}/${KEY_COPY_OBJECT}`,
      owner: Stack.of(this).account,
    };
  }

  writeGrants(...moreActions: string[]): PolicyStatement[] {
    return [
      new PolicyStatement({
        actions: ['s3:GetObject', 's3:PutObject', ...moreActions],
        resources: [this.objectArn],
      }),
      // Without it S3 answers 403 for an object that is not there yet, as it does to a caller who may not read.
      new PolicyStatement({ actions: ['s3:ListBucket'], resources: [this.bucket.bucketArn] }),
    ];
  }

  /** Spares a function the denial below, even if that has been added already. */
  admitWriter(writer: IFunction): void {
    this.writers.push(writer);
  }

  /** Whoever can write the object can sign in as anyone, and many roles may write to every bucket of an account. */
  denyOtherWriters(writers: readonly IFunction[]): void {
    const roleArns = Lazy.list({
      produce: () => [...writers, ...this.writers].map(({ role }) => (role as IRole).roleArn),
    });
    this.bucket.addToResourcePolicy(
      new PolicyStatement({
        effect: Effect.DENY,
        principals: [new AnyPrincipal()],
        actions: ['s3:PutObject', 's3:ReplicateObject'],
        resources: [this.bucket.arnForObjects('*')],
        conditions: { ArnNotEquals: { 'aws:PrincipalArn': roleArns } },
      }),
    );
  }

  /** Publishes during the deploy, renews the copy from then on, and empties the bucket before it is deleted. */
  publishWith(publishKeys: IFunction, firstKey: IDependable): void {
    const firstCopy = new CustomResource(this, 'FirstCopy', {
      resourceType: 'Custom::BatonKeyCopy',
      serviceToken: publishKeys.functionArn,
      serviceTimeout: Duration.minutes(5),
    });
    firstCopy.node.addDependency(firstKey, this.bucket);
    const renewal = new Rule(this, 'Renewal', {
      description: "Renews the copy of Baton's public keys",
      schedule: Schedule.rate(Duration.minutes(KEY_COPY_RENEWAL_MINUTES)),
      targets: [new LambdaFunction(publishKeys)],
    });
    renewal.node.addDependency(firstCopy);
  }
}
