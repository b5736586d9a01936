import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { serve } from '../loopback.ts';

const INVOKE = 'await (await import(process.argv[1])).handler(JSON.parse(process.argv[2]))';

/** Runs the built function of a custom resource, with `secrets` by id. Gives what it tells CloudFormation. */
async function createCustomResource(folder, ResourceProperties, secrets) {
  let report;
  const aws = await serve(({ method }, body) => {
    if (method !== 'PUT') return { body: { SecretString: secrets[JSON.parse(body).SecretId] } };
    report = JSON.parse(body);
    return {};
  });
  const event = { RequestType: 'Create', ResponseURL: aws.url, ResourceProperties };
  const args = ['--input-type=module', '-e', INVOKE, join(folder, 'index.mjs'), JSON.stringify(event)];
  const env = { ...process.env, AWS_ENDPOINT_URL: aws.url };
  await promisify(execFile)(process.execPath, args, { env }).finally(aws.stop);
  if (report.Status !== 'SUCCESS') throw new Error(report.Reason);
  return report;
}

/** Copies a template's value, with whatever `replace` gives for a part in that part's place. */
const rewrite = (value, replace) => JSON.parse(JSON.stringify(value), (_key, part) => replace(part) ?? part);

/**
 * Does the part of CloudFormation's work that the runner does not: it generates the proxy secret, has it
 * hashed, and resolves the distribution. The assembly keeps what the runner can serve.
 *
 * @returns the distribution's config, in which a function's ARN is its code and any other `Ref` is an id
 */
export async function deployDistribution(assembly) {
  const { Resources } = assembly.template;
  const find = (type) => Object.entries(Resources).find(([, { Type }]) => Type === type);
  const [hashId, hash] = find('Custom::BatonProxySecretHash');
  const secretId = hash.Properties.SecretArn.Ref;
  const { PasswordLength } = Resources[secretId].Properties.GenerateSecretString;
  const secrets = { [secretId]: randomBytes(PasswordLength / 2).toString('hex') };

  const hasher = Resources[hash.Properties.ServiceToken['Fn::GetAtt'][0]];
  const folder = assembly.assets[hasher.Properties.Code.S3Key];
  const { Data } = await createCustomResource(folder, { SecretArn: secretId }, secrets);

  const config = rewrite(find('AWS::CloudFront::Distribution')[1].Properties.DistributionConfig, (part) => {
    const [id] = part?.['Fn::GetAtt'] ?? [];
    if (id) return Resources[id].Properties?.FunctionCode ?? id;
    const text = part?.['Fn::Join']?.[1].join(part['Fn::Join'][0]);
    const reference = /\{\{resolve:secretsmanager:(\w+):SecretString:*\}\}/;
    return part?.Ref ?? text?.replace(reference, (_, name) => secrets[name]);
  });

  for (const id of Object.keys(Resources)) if (id === hashId || id.startsWith('Site')) delete Resources[id];
  assembly.template = rewrite(assembly.template, (part) => {
    const [id, attribute] = part?.['Fn::GetAtt'] ?? [];
    return id === hashId ? Data[attribute] : undefined;
  });
  return { config, secret: secrets[secretId], apiId: find('AWS::ApiGatewayV2::Api')[0] };
}
