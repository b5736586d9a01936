import { expect, test } from 'vitest';
import { all, batonTemplate, functionsOf, only, settingsOf } from './support.ts';

const template = batonTemplate();
const bucket = only(all(template, 'S3::Bucket'));
const [[firstCopyId, firstCopy]] = Object.entries(template.findResources('Custom::BatonKeyCopy'));

test("the bucket is private, and no role but three of Baton's can write to it, whatever its own policy says", () => {
  expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
  const statements = only(all(template, 'S3::BucketPolicy')).PolicyDocument.Statement;
  expect(statements.map(({ Effect }) => Effect)).toEqual(['Deny', 'Deny']);
  const roles = ['publish-keys', 'rotate-keys', 'admin'].map(
    (name) => only(functionsOf(template, name)).Role,
  );
  expect(statements).toContainEqual({
    Effect: 'Deny',
    Principal: { AWS: '*' },
    Action: ['s3:PutObject', 's3:ReplicateObject'],
    Resource: `<${bucket.id}.Arn>/*`,
    Condition: { ArnNotEquals: { 'aws:PrincipalArn': roles } },
  });
});

test('writers and readers are told the same object, and whose it must be', () => {
  for (const name of ['publish-keys', 'rotate-keys', 'admin', 'jwks', 'authorizer']) {
    expect(settingsOf(only(functionsOf(template, name))).keyCopy).toEqual({
      url: `https://<${bucket.id}.RegionalDomainName>/public-keys.json`,
      owner: '<AWS::AccountId>',
    });
  }
});

// CloudFormation deletes in the opposite order: the renewals stop, the object goes, and then the bucket.
test('the first copy follows the first key and the bucket, and the renewals follow it', () => {
  expect(firstCopy.DependsOn).toEqual(expect.arrayContaining(['FirstKey', bucket.id]));
  expect(bucket.resource.DeletionPolicy).toBe('Delete');
  const renewal = only(all(template, 'Events::Rule').filter(({ id }) => id.startsWith('KeyCopy')));
  expect(renewal).toMatchObject({
    ScheduleExpression: 'rate(2 minutes)',
    Targets: [{ Arn: `<${only(functionsOf(template, 'publish-keys')).id}.Arn>` }],
  });
  expect(renewal.resource.DependsOn).toContain(firstCopyId);
});
