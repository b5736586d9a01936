import { RUNNER_HEADER, RUNNER_HEADER_PATH } from '../../../client/admin/local.ts';
import { Failure } from '../failure.ts';
import { chooseTarget, localTarget, type Target, type TargetOptions } from '../target/target.ts';
import { Api } from './api.ts';
import { apiUrlFrom, isLoopback } from './url.ts';

/** What a run checks. */
export interface Subject {
  /** Where Baton's routes are tried. */
  readonly url: string;
  readonly target: Target;
  /** The local runner that answers at `url`, by itself or behind a dev server. */
  readonly runnerUrl?: string;
}

type Found = Required<Pick<Subject, 'url' | 'runnerUrl'>>;

/** A pasted address may end in a page's path, so each shorter one is tried too. */
async function findRunner(url: string, stop: AbortSignal): Promise<Found | undefined> {
  const { headers } = await new Api(url, stop).send('GET', RUNNER_HEADER_PATH);
  const named = headers.get(RUNNER_HEADER) ?? '';
  if (URL.canParse(named) && isLoopback(named)) return { url, runnerUrl: new URL(named).origin };
  return url === new URL(url).origin ? undefined : findRunner(url.replace(/\/[^/]*$/, ''), stop);
}

async function runnerAt(url: string, options: TargetOptions, stop: AbortSignal): Promise<Subject> {
  const found = await findRunner(url, stop).catch((error: Error) => {
    throw new Failure(
      'unavailable',
      `No local runner answers at ${url}. ${error.message}`,
      'Start "npx baton dev" or your dev server, and give the scheme, host and port just as it prints them.',
    );
  });
  if (found) return { ...found, target: localTarget(found.runnerUrl, options) };
  // A runner of an earlier release does not name itself.
  const target = localTarget(new URL(url).origin, options);
  if (await target.admin.listKeys().catch(() => undefined)) return { url, target };
  throw new Failure(
    'unavailable',
    `No local runner answers behind ${url}. Start one, and have this server pass /auth on to it.`,
    'If it does so already, or leads to a deployed stack, name the service with --port, --stack, --outputs or --function.',
  );
}

/** A loopback address means the runner there, unless an option names the service outright. */
export async function findSubject(
  typedUrl: string | undefined,
  options: TargetOptions,
  stop: AbortSignal,
): Promise<Subject> {
  const isNamed = [options.port, options.outputs, options.stack, options.function].some(
    (option) => option !== undefined,
  );
  if (typedUrl && isLoopback(typedUrl) && !isNamed) return runnerAt(typedUrl, options, stop);

  const target = await chooseTarget(options);
  const url = typedUrl ?? (target.apiUrl && apiUrlFrom(target.apiUrl));
  if (!url) throw new Failure('usage', 'Give the address of the service: baton check URL.');
  if (!options.local || !isLoopback(url)) return { url, target };
  try {
    const found = await findRunner(url, stop);
    if (!found) return { url, target, runnerUrl: target.apiUrl };
    return { ...found, target, url: typedUrl ? found.url : found.runnerUrl };
  } catch {
    // What is wrong with the address comes out when the keys are compared.
    return { url, target };
  }
}
