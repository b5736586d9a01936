import { ACCOUNT, REGION } from './template/names.ts';

type OneOrMany<Value> = Value | readonly Value[];

export interface Statement {
  readonly Effect: string;
  readonly Action?: OneOrMany<string>;
  readonly NotAction?: OneOrMany<string>;
  readonly Resource?: OneOrMany<string>;
  readonly NotResource?: OneOrMany<string>;
  readonly Condition?: Record<string, Record<string, OneOrMany<string | boolean>>>;
}

/** What a caller asks to do. */
export interface Access {
  readonly action: string;
  readonly resource: string;
  /** The values of condition keys, such as `dynamodb:Attributes`. One that this call lacks is undefined. */
  readonly context?: Record<string, readonly string[] | undefined>;
}

/** A policy whose meaning the runner does not know. To guess could allow what AWS refuses. */
export class UnknownCondition extends Error {
  readonly what: string;

  constructor(what: string) {
    super(`The local runner leaves out ${what}.`);
    this.what = what;
  }
}

const GLOBAL_CONTEXT: Access['context'] = {
  'aws:PrincipalAccount': [ACCOUNT],
  'aws:RequestedRegion': [REGION],
  'aws:ResourceAccount': [ACCOUNT],
  'aws:SecureTransport': ['true'],
};

function valuesOf(key: string, { context }: Access): readonly string[] | undefined {
  const known = Object.entries({ ...GLOBAL_CONTEXT, ...context }).find(
    ([name]) => name.toLowerCase() === key.toLowerCase(),
  );
  if (!known) throw new UnknownCondition(`the IAM condition key ${key}`);
  return known[1];
}

/** Matches as IAM does, where `*` stands for any text and `?` for any character. */
export function matchesPattern(pattern: string, text: string): boolean {
  const source = pattern
    .replace(/[^\w*?]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 's').test(text);
}

function holds(operator: string, wanted: string[], actual: readonly string[] = []): boolean {
  if (operator === 'Null') return wanted.includes(String(actual.length === 0));
  const parts = /^(ForAllValues:|ForAnyValue:)?(?:Bool|(?:String|Arn)(Not)?(Equals|Like))(IfExists)?$/.exec(
    operator,
  );
  if (!parts) throw new UnknownCondition(`the IAM operator ${operator}`);
  const [, quantifier, not, comparison, ifExists] = parts;
  const isWanted = (value: string): boolean =>
    wanted.some((pattern) => (comparison === 'Like' ? matchesPattern(pattern, value) : pattern === value));
  const passes = (value: string): boolean => (not ? !isWanted(value) : isWanted(value));
  if (quantifier === 'ForAllValues:') return actual.every(passes);
  // A key that the request lacks is unequal to everything.
  if (actual.length === 0) return ifExists !== undefined || (not !== undefined && quantifier === undefined);
  return actual.some(passes);
}

function applies(statement: Statement, access: Access): boolean {
  const { Action = [], NotAction, Resource = [], NotResource, Condition = {} } = statement;
  const namesAction = (patterns: OneOrMany<string>): boolean =>
    [patterns].flat().some((pattern) => matchesPattern(pattern.toLowerCase(), access.action.toLowerCase()));
  const namesResource = (patterns: OneOrMany<string>): boolean =>
    [patterns].flat().some((pattern) => matchesPattern(pattern, access.resource));
  return (
    (NotAction ? !namesAction(NotAction) : namesAction(Action)) &&
    (NotResource ? !namesResource(NotResource) : namesResource(Resource)) &&
    Object.entries(Condition).every(([operator, keys]) =>
      Object.entries(keys).every(([key, wanted]) =>
        holds(operator, [wanted].flat().map(String), valuesOf(key, access)),
      ),
    )
  );
}

/** True if some statement allows the access and none denies it. */
export function isAllowed(statements: readonly Statement[], access: Access): boolean {
  const effects = statements.filter((statement) => applies(statement, access)).map(({ Effect }) => Effect);
  return effects.length > 0 && effects.every((effect) => effect === 'Allow');
}

/** Why Lambda may not read an event source with a function's role, if it may not. */
export function refusalToRead(
  { functionName, grants }: { readonly functionName: string; readonly grants: readonly Statement[] },
  actions: readonly string[],
  resource: string,
): string | undefined {
  try {
    const lacking = actions.find((action) => !isAllowed(grants, { action, resource }));
    return lacking && `AccessDenied: The role of ${functionName} does not allow ${lacking} on ${resource}`;
  } catch (error) {
    if (error instanceof UnknownCondition) return error.message;
    throw error;
  }
}
