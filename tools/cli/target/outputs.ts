import { existsSync } from 'node:fs';
import { readJsonFile } from '../../input/json-file.ts';
import { isObject } from '../../input/parse-json.ts';
import { Failure } from '../failure.ts';

const DEFAULT_FILE = 'cdk-outputs.json';

/** A service, as the outputs file of `cdk deploy` describes it. */
export interface Deployment {
  readonly stack: string;
  readonly functionArn: string;
  /** Unknown when the stack's outputs don't say which URL goes with this function. */
  readonly apiUrl: string | undefined;
  /** Unknown in the same case. */
  readonly exportFunctionArn: string | undefined;
}

/** The one service that the outputs file holds, or holds in the given stack. */
export function findDeployment(path = defaultFile(), stack?: string): Deployment {
  const all = deploymentsIn(readJsonFile(path));
  const [chosen, ...others] = all.filter((found) => stack === undefined || found.stack === stack);
  if (chosen && others.length === 0) return chosen;
  if (all.length === 0) {
    throw new Failure(
      'usage',
      `${path} has no AdminFunctionArn output. It lists only the stacks of the last deploy.`,
      "Deploy the stack that holds Baton, or give the admin function's ARN with --function.",
    );
  }
  const choices = all.map((found) => {
    const isAloneInStack = all.filter((other) => other.stack === found.stack).length === 1;
    return isAloneInStack ? `  --stack ${found.stack}` : `  --function ${found.functionArn}`;
  });
  const problem = chosen ? 'holds several Baton services' : `has no Baton service in a stack named ${stack}`;
  throw new Failure('usage', `${path} ${problem}. Choose with:`, ...choices);
}

function defaultFile(): string {
  const app = existsSync('cdk.json') ? readJsonFile('cdk.json') : undefined;
  const path = isObject(app) && typeof app.outputsFile === 'string' ? app.outputsFile : DEFAULT_FILE;
  if (existsSync(path)) return path;
  throw new Failure(
    'usage',
    `Found no deployed stack: there is no ${path} in ${process.cwd()}.`,
    `  Deployed stack: run "npx cdk deploy --outputs-file ${path}" here, or add --function ARN.`,
    '  Local runner:   add --local.',
  );
}

function deploymentsIn(file: unknown): Deployment[] {
  return Object.entries(isObject(file) ? file : {}).flatMap(([stack, outputs]) => {
    const arns = valuesOf(outputs, 'AdminFunctionArn');
    const [apiUrl, exportFunctionArn] = ['ApiUrl', 'ExportFunctionArn'].map((name) => {
      const values = valuesOf(outputs, name);
      return arns.length === 1 && values.length === 1 ? values[0] : undefined;
    });
    return arns.map((functionArn) => ({ stack, functionArn, apiUrl, exportFunctionArn }));
  });
}

/** In a user's own stack, CDK puts the construct's path before an output's name and a hash after it. */
function valuesOf(outputs: unknown, name: string): string[] {
  const values = Object.entries(isObject(outputs) ? outputs : {}).flatMap(([id, value]) =>
    id.includes(name) && typeof value === 'string' ? [value.trim()] : [],
  );
  return [...new Set(values)];
}
