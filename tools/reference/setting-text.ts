import { inspect } from 'node:util';
import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { inWords, type Setting } from '../../infra/settings/checks.ts';

/** The paragraphs of a declaration's text, each on one line. */
export const paragraphsOf = (text: string): string[] =>
  text.split(/\n\s*\n\s*/).map((paragraph) => paragraph.replace(/\s+/g, ' '));

/** A setting's `default` as a user would write it in a CDK app. */
export function defaultAsCode({ kind, default: value }: Setting): string {
  if (value instanceof Duration) {
    return inWords(value.toSeconds()).replace(/(\d+) (\w+?)s?$/, 'Duration.$2s($1)');
  }
  if (kind.type === 'RemovalPolicy') {
    return `RemovalPolicy.${Object.entries(RemovalPolicy).find(([, policy]) => policy === value)?.[0]}`;
  }
  return Array.isArray(value) ? `[${value.map((item) => inspect(item)).join(', ')}]` : inspect(value);
}
