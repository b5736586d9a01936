// A `signInHook` or an `email.sender` may refer to an admin function, which then can't refer to them: CloudFormation
// refuses a circle. Its settings then hold a mark in place of that ARN, and the ARN is in an SSM parameter.
const MARK = 'ssm:';

export const lateReference = (name: string): string => MARK + name;

export const isLateReference = (reference: string): boolean => reference.startsWith(MARK);

/** A table's name is unique in its account and region, and a parameter's name takes all its characters. */
export const parameterOf = (reference: string, tableName: string): string =>
  `/baton/${tableName}/${reference.slice(MARK.length)}`;
