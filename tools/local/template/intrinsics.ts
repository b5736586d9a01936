import { isDeepStrictEqual } from 'node:util';
import { isObject } from '../../input/parse-json.ts';

/** What stands in for a value that only a real deploy would know. */
export const unknownValue = (name: string): string => `left-out-${name.replace(/[^\w-]+/g, '-')}`;

/** The name and the argument, if this part of a template is `Ref` or another intrinsic function. */
export function callIn(value: unknown): [name: string, argument: unknown] | undefined {
  const [first, ...others] = isObject(value) ? Object.entries(value) : [];
  return first && others.length === 0 && /^(Ref$|Fn::)/.test(first[0]) ? first : undefined;
}

const listOf = (value: unknown): unknown[] => [value ?? []].flat();
const fieldOf = (map: unknown, key: unknown): unknown => (isObject(map) ? map[String(key)] : undefined);
/** CloudFormation compares `true` and `'true'` as equal. */
const asText = (value: unknown): unknown => (typeof value === 'object' ? value : String(value));

/** Applies an intrinsic function that needs no resource. Conditions and mappings are already in their places. */
export function applyIntrinsic(name: string, argument: unknown): unknown {
  const [first, second, third, fourth] = listOf(argument);
  switch (name) {
    case 'Fn::Join':
      return listOf(second).join(String(first));
    case 'Fn::Select':
      return listOf(second)[Number(first)] ?? unknownValue('part');
    case 'Fn::Split':
      return String(second).split(String(first));
    case 'Fn::Base64':
      return Buffer.from(String(argument)).toString('base64');
    case 'Fn::ToJsonString':
      return JSON.stringify(argument);
    case 'Fn::FindInMap':
      return (
        fieldOf(fieldOf(first, second), third) ?? fieldOf(fourth, 'DefaultValue') ?? unknownValue('mapping')
      );
    case 'Fn::If':
      return first ? second : third;
    case 'Fn::Equals':
      return isDeepStrictEqual(asText(first), asText(second));
    case 'Fn::Not':
      return !first;
    case 'Fn::And':
      return listOf(argument).every(Boolean);
    case 'Fn::Or':
      return listOf(argument).some(Boolean);
    default:
      return unknownValue(name);
  }
}
