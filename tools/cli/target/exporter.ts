import { type Invoke, isFailure } from '../../../client/admin/actions.ts';
import { AdminError } from '../../../client/admin/error.ts';
import { localInvokerOf } from '../../../client/admin/local.ts';
import type { ExportPage, ExportRequest } from '../../../layers/core/contract/moving.ts';
import { isObject } from '../../input/parse-json.ts';
import { Failure } from '../failure.ts';
import { withActor } from './actor.ts';
import { findDeployment } from './outputs.ts';
import {
  invokerOfDeployed,
  localOriginOf,
  nameOfDeployed,
  nameOfLocal,
  START_THE_RUNNER,
  type TargetOptions,
} from './target.ts';

const NAME_THE_FUNCTION = "Give the stack's ExportFunctionArn output with --export-function.";
const GRANT_ADVICE =
  'Exporting needs its own grant, service.grantExport(role). grantAdmin does not include it.';

export interface ExporterOptions extends TargetOptions {
  readonly exportFunction?: string;
}

/** The export function of the service that a command acts on. */
export interface Exporter {
  /** For people: which service this is, and whether it is local or deployed. */
  readonly name: string;
  readPage(request: ExportRequest): Promise<ExportPage>;
}

export async function chooseExporter(options: ExporterOptions): Promise<Exporter> {
  if (options.exportFunction !== undefined && (options.local || options.outputs || options.stack)) {
    throw new Failure('usage', "--export-function can't be used with --local, --port, --outputs or --stack.");
  }
  if (options.local) {
    const origin = localOriginOf(options);
    return exporterOver(
      withActor(localInvokerOf(origin, START_THE_RUNNER, 'export'), options.actor),
      nameOfLocal(origin),
    );
  }
  const { stack, arn } = findExportFunction(options);
  const name = nameOfDeployed(arn, 'export', stack);
  return exporterOver(await invokerOfDeployed(arn, options), name);
}

function findExportFunction(options: ExporterOptions): { stack?: string; arn: string } {
  if (options.exportFunction !== undefined) return { arn: options.exportFunction.trim() };
  if (options.function !== undefined) {
    throw new Failure('usage', "--function names the admin function, which can't export.", NAME_THE_FUNCTION);
  }
  const { stack, exportFunctionArn } = findDeployment(options.outputs, options.stack);
  if (exportFunctionArn !== undefined) return { stack, arn: exportFunctionArn };
  throw new Failure(
    'usage',
    `The outputs file names no export function for stack ${stack}.`,
    NAME_THE_FUNCTION,
  );
}

function exporterOver(invoke: Invoke, name: string): Exporter {
  return {
    name,
    readPage: async (request) => pageOf(await invoke(JSON.stringify(request)).catch(adviseOnGrant)),
  };
}

function adviseOnGrant(error: unknown): never {
  if (!(error instanceof AdminError && error.code === 'invocation_failed')) throw error;
  throw new Failure('noAccess', error.message, GRANT_ADVICE);
}

function pageOf(text: string): ExportPage {
  let answer: unknown;
  try {
    answer = JSON.parse(text);
  } catch {
    // The parser's message would quote the answer.
  }
  if (isObject(answer) && isFailure(answer)) throw new AdminError(answer.error, answer.error_description);
  if (isPage(answer)) return answer;
  throw new Failure('noAccess', "Something other than Baton's export function answered.");
}

const isPage = (answer: unknown): answer is ExportPage =>
  isObject(answer) &&
  Array.isArray(answer.users) &&
  (answer.cursor === null || typeof answer.cursor === 'string');
