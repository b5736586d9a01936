import { parameterOf } from '../../../layers/core/contract/late-functions.ts';
import {
  type AdminSettings,
  type KeyCopySettings,
  SETTINGS_VARIABLE,
} from '../../../layers/core/contract/settings.ts';
import type { ParameterSpec } from '../stand-ins/ssm.ts';
import { StartupError } from '../startup-error.ts';
import { bundleOf, type FunctionResource, functionsIn } from './functions.ts';
import type { Resolved, ResolvedTemplate } from './resolve.ts';

/** A `SessionService` of the template. */
export interface ServiceSpec {
  readonly adminArn: string;
  readonly exportArn: string;
  readonly settings: KeyCopySettings;
  /** The bucket that holds the copy of its public keys. */
  readonly bucket: string;
}

/** The function that a schedule invokes, and what it sends. */
export interface ScheduleSpec {
  readonly functionArn: string;
  readonly input: unknown;
}

const settingsOf = ({ Environment }: FunctionResource): AdminSettings =>
  JSON.parse(Environment?.Variables?.[SETTINGS_VARIABLE] ?? '{}');

export function readServices(template: ResolvedTemplate): ServiceSpec[] {
  return functionsIn(template)
    .filter((resource) => bundleOf(resource) === 'admin' && !settingsOf(resource).limited)
    .map((admin) => {
      const settings = settingsOf(admin);
      const [, bucket = ''] = new URL(settings.keyCopy.url).pathname.split('/');
      const exporter = functionsIn(template).find(
        (each) => bundleOf(each) === 'export' && settingsOf(each).tableName === settings.tableName,
      );
      return {
        adminArn: template.arnOf(admin.id),
        exportArn: template.arnOf(exporter?.id ?? ''),
        settings,
        bucket,
      };
    });
}

/** Those in which the services' admin functions find the `signInHook` and the mailer. */
export const readParameters = (
  template: ResolvedTemplate,
  services: readonly ServiceSpec[],
): Resolved<ParameterSpec>[] =>
  template
    .all<ParameterSpec>('AWS::SSM::Parameter')
    .filter(({ Name }) =>
      services.some(({ settings: { signInHookArn = '', email, tableName } }) =>
        [signInHookArn, email?.mailerArn ?? ''].some(
          (reference) => parameterOf(reference, tableName) === Name,
        ),
      ),
    );

export function readSchedule(
  template: ResolvedTemplate,
  { settings }: ServiceSpec,
  bundle: 'rotate-keys' | 'publish-keys',
): ScheduleSpec {
  const scheduled = functionsIn(template).find(
    (each) => bundleOf(each) === bundle && settingsOf(each).keySecretArn === settings.keySecretArn,
  );
  const target = template
    .all<{ Targets?: { Arn: string; Input?: string }[] }>('AWS::Events::Rule')
    .flatMap(({ Targets = [] }) => Targets)
    .find(({ Arn }) => scheduled && Arn === template.arnOf(scheduled.id));
  if (!target) throw new StartupError(`The service ${settings.serviceName} has no schedule for ${bundle}.`);
  return { functionArn: target.Arn, input: JSON.parse(target.Input ?? '{}') };
}
