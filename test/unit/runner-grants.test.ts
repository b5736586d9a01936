import { expect, test } from 'vitest';
import { isAllowed } from '../../tools/local/iam.ts';
import { tableAccess } from '../../tools/local/stand-ins/table-access.ts';

const allow = (Condition) => ({ Effect: 'Allow', Action: 's:Get*', Resource: 'a.b/*', Condition });
const access = (values) => ({ action: 's:GetItem', resource: 'a.b/c', context: { key: values } });

test('an allow is needed, a deny wins, and only * and ? are wild', () => {
  expect(isAllowed([allow()], access())).toBe(true);
  expect(isAllowed([], access())).toBe(false);
  expect(isAllowed([allow(), { ...allow(), Effect: 'Deny' }], access())).toBe(false);
  expect(isAllowed([allow()], { ...access(), resource: 'aXb/c' })).toBe(false);
});

test.each([
  [{ NotAction: 's:Put*', Resource: '*' }, false],
  [{ NotAction: 's:Get*', Resource: '*' }, true],
  [{ Action: '*', NotResource: 'other' }, false],
  [{ Action: '*', NotResource: 'a.b/*' }, true],
])('beside a deny of %j, an allow is %s', (deny, expected) => {
  expect(isAllowed([allow(), { Effect: 'Deny', ...deny }], access())).toBe(expected);
});

test.each([
  ['StringEquals', 'a', ['a'], true],
  ['StringEquals', 'a', undefined, false],
  ['StringEqualsIfExists', 'a', undefined, true],
  ['StringEqualsIfExists', 'a', ['b'], false],
  ['ForAllValues:StringLike', ['a*'], ['a1', 'a2'], true],
  ['ForAllValues:StringEquals', ['a'], ['a', 'b'], false],
  ['Null', false, undefined, false],
  ['StringNotEquals', 'a', undefined, true],
  ['ArnNotLike', 'a*', ['a1'], false],
  ['ForAnyValue:StringNotEquals', 'a', undefined, false],
  ['Bool', false, undefined, false],
])('%s %j against %j is %s', (operator, wanted, values, expected) => {
  expect(isAllowed([allow({ [operator]: { key: wanted } })], access(values))).toBe(expected);
});

test('an unknown operator never passes', () => {
  expect(() => isAllowed([allow({ IpAddress: { key: 'a' } })], access())).toThrow(/IpAddress/);
});

test('a table call is judged by the top-level attributes that it names anywhere', () => {
  const input = {
    Key: { pk: { S: 'user' } },
    UpdateExpression: 'SET #a = if_not_exists(b, :v1), c.nested[0].#inner = :v2 REMOVE #1',
    ConditionExpression: 'attribute_exists (d) AND NOT e IN (:v1)',
    ExpressionAttributeNames: { '#a': 'a', '#1': 'one', '#inner': 'inner' },
  };
  const { context } = tableAccess('UpdateItem', input, 'pk');
  expect(context['dynamodb:Attributes'].sort()).toEqual(['a', 'b', 'c', 'd', 'e', 'one', 'pk']);
  expect(context['dynamodb:LeadingKeys']).toEqual(['user']);
});

test.each([
  [{ KeyConditionExpression: 'sk = :mine AND #key = :theirs' }, 'theirs'],
  [{ KeyConditionExpression: '(:theirs = pk)' }, 'theirs'],
  [{ KeyConditions: { pk: { AttributeValueList: [{ S: 'theirs' }] } } }, 'theirs'],
  [{ KeyConditionExpression: '(pk) = (:theirs)' }, ''],
])('a query by %j has the leading key "%s"', (input, key) => {
  const ExpressionAttributeValues = { ':mine': { S: 'mine' }, ':theirs': { S: 'theirs' } };
  const query = { ...input, ExpressionAttributeNames: { '#key': 'pk' }, ExpressionAttributeValues };
  expect(tableAccess('Query', query, 'pk').context['dynamodb:LeadingKeys']).toEqual([key]);
});

test('the older parameters name attributes too, and a step names its transaction', () => {
  const input = { AttributesToGet: ['a'], AttributeUpdates: { b: {} }, Expected: { c: {} } };
  const { context } = tableAccess('UpdateItem', input, 'pk', 'TransactWriteItems');
  expect(context['dynamodb:Attributes'].toSorted()).toEqual(['a', 'b', 'c']);
  expect(context['dynamodb:EnclosingOperation']).toEqual(['TransactWriteItems']);
});

test('an unknown key is not taken for an absent one', () => {
  expect(() => isAllowed([allow({ Null: { other: true } })], access())).toThrow(/condition key other/);
});
