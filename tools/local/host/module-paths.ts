// Runs in an instance, and makes its imports find what they would find on Lambda.
import {
  createRequire,
  isBuiltin,
  type ResolveFnOutput,
  type ResolveHookContext,
  type ResolveHookSync,
  registerHooks,
} from 'node:module';
import { join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { built } from '../paths.ts';
import type { Sandbox } from '../template/functions.ts';
import { BUNDLED_SDK, bundleNameOf } from './runtime-sdk.ts';

type Next = Parameters<ResolveHookSync>[2];
/** Looks for a module as a file in this folder would. */
type Find = (specifier: string, folder: string) => ResolveFnOutput | undefined;

const RUNTIME_PACKAGE = /^@(aws-sdk|smithy)\/[^/]+/;

const urlOf = (folder: string): string => pathToFileURL(join(folder, sep)).href;
const isPackage = (specifier: string): boolean => !isBuiltin(specifier) && !/^([./#\\]|\w+:)/.test(specifier);
const isRequire = ({ conditions }: ResolveHookContext): boolean => [...conditions].includes('require');

/** While it is true, the hook is being called by its own search. */
let isSearching = false;

function finder(context: ResolveHookContext, next: Next): Find {
  return (specifier, folder) => {
    isSearching = true;
    try {
      if (!isRequire(context)) return next(specifier, { ...context, parentURL: urlOf(folder) });
      return { url: pathToFileURL(createRequire(urlOf(folder)).resolve(specifier)).href, shortCircuit: true };
    } catch {
      return undefined;
    } finally {
      isSearching = false;
    }
  };
}

function notFound(specifier: string, context: ResolveHookContext): Error {
  const sdkPackage = RUNTIME_PACKAGE.exec(specifier)?.[0];
  const advice = sdkPackage
    ? `Lambda's runtime has it, and the local runner needs a copy. Run: npm install --save-dev ${sdkPackage}`
    : "It is not in the function's code or layers, so Lambda would not find it either.";
  const code = isRequire(context) ? 'MODULE_NOT_FOUND' : 'ERR_MODULE_NOT_FOUND';
  return Object.assign(new Error(`Cannot find module '${specifier}'. ${advice}`), { code });
}

function findInRuntime(specifier: string, sandbox: Sandbox, find: Find): ResolveFnOutput | undefined {
  if (BUNDLED_SDK.includes(specifier)) return find(`./${bundleNameOf(specifier)}.js`, built('.'));
  if (!RUNTIME_PACKAGE.test(specifier) && !sandbox.usesPublishedLayer) return undefined;
  return find(specifier, sandbox.projectFolder) ?? find(specifier, built('.'));
}

/** Mounts the layers at `/opt`. With a sandbox, a package that merely lies in some parent folder is not found. */
export function mountModules(layers: readonly string[], sandbox?: Sandbox): void {
  const topFirst = layers.toReversed();
  const roots = [...layers, ...(sandbox ? [sandbox.folder] : [])].map(urlOf);
  const isDeployed = (url = ''): boolean => roots.some((root) => url.startsWith(root));

  registerHooks({
    resolve(specifier, context, next) {
      if (isSearching) return next(specifier, context);
      const find = finder(context, next);
      if (specifier.startsWith('/opt/')) {
        const found = topFirst
          .map((layer) => find(`./${specifier.slice('/opt/'.length)}`, layer))
          .find(Boolean);
        return found ?? next(specifier, context);
      }
      const { parentURL } = context;
      if (!sandbox || !parentURL || !isPackage(specifier) || !isDeployed(parentURL))
        return next(specifier, context);

      const folders = [
        fileURLToPath(new URL('.', parentURL)),
        ...topFirst.map((layer) => join(layer, 'nodejs', `node${sandbox.nodeVersion}`)),
      ];
      const found =
        folders.map((folder) => find(specifier, folder)).find((each) => isDeployed(each?.url)) ??
        findInRuntime(specifier, sandbox, find);
      if (!found) throw notFound(specifier, context);
      return found;
    },
  });
}
