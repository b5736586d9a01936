import { expect, test } from 'vitest';
import { mergeStacks } from '../../tools/local/app/merge-stacks.ts';
import { isAllowed } from '../../tools/local/iam.ts';
import { grantsOf } from '../../tools/local/template/grants.ts';
import { ResolvedTemplate } from '../../tools/local/template/resolve.ts';

const TABLE = { Type: 'AWS::DynamoDB::Table' };
const TABLE_ARN = 'arn:aws:dynamodb:us-east-1:000000000000:table/';
const stack = (id, template, more = {}) => ({
  id,
  name: id,
  account: '123456789012',
  region: 'eu-west-1',
  template,
  ...more,
});
const resolved = (...stacks) =>
  new ResolvedTemplate(mergeStacks(stacks, {}), { apis: {}, aws: 'http://stand-ins' });
const exporting = {
  Resources: { Table: TABLE },
  Outputs: { Name: { Value: { Ref: 'Table' }, Export: { Name: 'name' } } },
};

const SHOP = {
  Parameters: {
    Tier: { Type: 'String', Default: 'gold' },
    Required: { Type: 'String' },
    Stored: { Type: 'AWS::SSM::Parameter::Value<String>', Default: '/shop/key' },
  },
  Mappings: { Sizes: { gold: { Memory: 512 } } },
  Conditions: {
    IsGold: { 'Fn::Equals': [{ Ref: 'Tier' }, 'gold'] },
    IsPlain: { 'Fn::Not': [{ Condition: 'IsGold' }] },
  },
};
const variable = (name) => `\${${name}}`;

test.each([
  [{ Ref: 'Table' }, 'Shop-Table'],
  [{ 'Fn::GetAtt': 'Table.Arn' }, `${TABLE_ARN}Shop-Table`],
  [{ 'Fn::ImportValue': 'name' }, 'Data-Table'],
  [{ 'Fn::GetStackOutput': { StackName: 'Data', OutputName: 'Name' } }, 'Data-Table'],
  [{ 'Fn::GetStackOutput': { StackName: 'Data', OutputName: 'Name', Region: 'us-west-2' } }, 'FarData-Table'],
  [{ 'Fn::ImportValue': 'of another app' }, 'left-out-of-another-app'],
  [{ Ref: 'Required' }, 'left-out-Required'],
  [{ Ref: 'Stored' }, 'left-out-Stored'],
  [{ 'Fn::FindInMap': ['Sizes', { Ref: 'Tier' }, 'Memory'] }, 512],
  [
    ['a', { 'Fn::If': ['IsGold', { Ref: 'AWS::NoValue' }, 'b'] }, { 'Fn::If': ['IsPlain', 'c', 'd'] }],
    ['a', 'd'],
  ],
  [
    { 'Fn::Sub': [['Tier', 'own', '!kept', 'Table.Arn'].map(variable).join(' '), { own: 'x' }] },
    `gold x ${variable('kept')} ${TABLE_ARN}Shop-Table`,
  ],
  ['arn:aws:dynamodb:eu-west-1:123456789012:table/prices', `${TABLE_ARN}prices`],
  ['order-123456789012', 'order-123456789012'],
  ['https://sqs.eu-west-1.amazonaws.com/210987654321/jobs', 'http://stand-ins/sqs/210987654321/jobs'],
])('%j is %j', (Value, expected) => {
  const template = resolved(
    stack('FarData', exporting, { name: 'Data', region: 'us-west-2' }),
    stack('Data', exporting),
    stack('Shop', {
      ...SHOP,
      Resources: { Table: TABLE, Subject: { Type: 'Subject', Properties: { Value } } },
    }),
  );
  expect(template.all('Subject')[0].Value).toEqual(expected);
});

test('a resource whose condition is false does not exist', () => {
  const Resources = { Gold: { ...TABLE, Condition: 'IsGold' }, Plain: { ...TABLE, Condition: 'IsPlain' } };
  expect(
    resolved(stack('Shop', { ...SHOP, Resources }))
      .all(TABLE.Type)
      .map(({ id }) => id),
  ).toEqual(['Shop-Gold']);
});

test("a role has the grants of its managed policies and of AWS's, and not those of a role in another stack", () => {
  const allowing = (Action) => ({
    PolicyDocument: { Statement: { Effect: 'Allow', Action, Resource: '*' } },
  });
  const role = (...ManagedPolicyArns) => ({ Type: 'AWS::IAM::Role', Properties: { ManagedPolicyArns } });
  const policy = (Properties) => ({ Type: 'AWS::IAM::ManagedPolicy', Properties });
  const template = resolved(
    stack('Shop', {
      Resources: {
        Role: role({ Ref: 'Named' }, 'arn:aws:iam::aws:policy/AmazonDynamoDBReadOnlyAccess'),
        Named: policy(allowing('dynamodb:PutItem')),
        Overflow: policy({ ...allowing('dynamodb:UpdateItem'), Roles: [{ Ref: 'Role' }] }),
      },
    }),
    stack('Other', {
      Resources: { Role: role(), Own: policy({ ...allowing('*'), Roles: [{ Ref: 'Role' }] }) },
    }),
  );
  const grants = grantsOf(template, template.arnOf('Shop-Role'));
  const allows = (action) => isAllowed(grants, { action: `dynamodb:${action}`, resource: 'table' });
  expect(['GetItem', 'PutItem', 'UpdateItem', 'DeleteItem'].map(allows)).toEqual([true, true, true, false]);
});
