import { AspectPriority, Aspects, CfnOutput } from 'aws-cdk-lib';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { ILayerVersion, Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct, type IConstruct } from 'constructs';
import type { AdminActionName } from '../../layers/core/contract/admin.ts';
import { lateReference } from '../../layers/core/contract/late-functions.ts';
import type { AdminSettings, KeyCopySettings } from '../../layers/core/contract/settings.ts';
import { TABLE } from '../../layers/core/contract/table-schema.ts';
import { bundledFunction } from '../bundled-function.ts';
import { isRecord, refuse, SettingError } from '../settings/checks.ts';
import { nearestName } from '../settings/nearest-name.ts';
import { NEEDS, type Need } from './admin-needs.ts';
import { type AdminFunction, breakCircles } from './circles.ts';
import { featuresOf, type ServiceConfig } from './config.ts';
import { allow } from './grants.ts';
import type { KeyCopy } from './key-copy.ts';

/** What `limitedAdmin` takes. */
export interface LimitedAdminOptions {
  /** The admin actions that the function takes, at least one. It refuses any other with `action_not_allowed`. */
  readonly actions: readonly AdminActionName[];
}

interface Parts {
  readonly tableArn: string;
  readonly layer: ILayerVersion;
  readonly keyCopy: KeyCopy;
  readonly settings: KeyCopySettings;
}

const EVERY_ACTION = Object.keys(NEEDS) as AdminActionName[];
const LIMITED_GROUP = 'LimitedAdmin';

function checkedActions(id: string, options: unknown): AdminActionName[] {
  const name = `The actions of limitedAdmin "${id}"`;
  const actions = isRecord(options) ? options.actions : undefined;
  if (!Array.isArray(actions) || actions.length === 0) {
    refuse(name, "a list of at least one admin action, as in { actions: ['findUser'] }", actions);
  }
  for (const action of actions) {
    if (EVERY_ACTION.includes(action)) continue;
    const meant = nearestName(String(action), EVERY_ACTION);
    const advice = /^export/i.test(action)
      ? 'An export has a function of its own: use grantExport.'
      : `${meant ? `Did you mean "${meant}"? ` : ''}The actions are ${EVERY_ACTION.join(', ')}.`;
    throw new SettingError(`${name} include ${JSON.stringify(action)}, which is no admin action. ${advice}`);
  }
  return EVERY_ACTION.filter((action) => actions.includes(action));
}

function grantsByNeed({ tableArn, keyCopy, settings }: Parts): Record<Need, PolicyStatement[]> {
  const { keySecretArn, signIn, eventBusArn, signInHookArn, email } = settings;
  const onTable = (action: string): PolicyStatement[] => allow('dynamodb', [action], tableArn);
  return {
    readItems: onTable('GetItem'),
    updateItems: onTable('UpdateItem'),
    addItems: onTable('PutItem'),
    deleteItems: onTable('DeleteItem'),
    scanItems: onTable('Scan'),
    listOwn: onTable('Query'),
    listLive: allow('dynamodb', ['Query'], `${tableArn}/index/${TABLE.liveIndex.name}`),
    readKeys: allow('secretsmanager', ['GetSecretValue'], keySecretArn),
    writeKeySecret: allow('secretsmanager', ['PutSecretValue', 'UpdateSecretVersionStage'], keySecretArn),
    writeKeyCopy: keyCopy.writeGrants(),
    readTotpKey: allow('secretsmanager', ['GetSecretValue'], signIn?.totp?.keyArn),
    askHook: allow('lambda', ['InvokeFunction'], signInHookArn),
    queueMail: allow('lambda', ['InvokeFunction'], email?.mailerArn),
    announce: allow('events', ['PutEvents'], eventBusArn),
  };
}

/** The function that takes every admin action, and those that take only some. */
export class AdminFunctions {
  readonly full: LambdaFunction;
  private readonly service: Construct;
  private readonly config: ServiceConfig;
  private readonly parts: Parts;
  private readonly made: AdminFunction[] = [];

  constructor(service: Construct, config: ServiceConfig, parts: Parts) {
    this.service = service;
    this.config = config;
    this.parts = parts;
    this.full = this.create(service, 'Admin');
    const visit = (node: IConstruct): void => {
      // An aspect runs again in each synth of the app, so each function is handed over only once.
      if (node === service) breakCircles(service, config, parts.settings, this.made.splice(0));
    };
    Aspects.of(service).add({ visit }, { priority: AspectPriority.MUTATING });
  }

  addLimited(id: string, options: LimitedAdminOptions): LambdaFunction {
    if (typeof id !== 'string' || id.trim() === '') refuse('The id of limitedAdmin', 'a name', id);
    const actions = checkedActions(id, options);
    // In a group, so that no id can clash with a part of the service.
    const group = this.service.node.tryFindChild(LIMITED_GROUP) ?? new Construct(this.service, LIMITED_GROUP);
    const handler = this.create(group, id, { id, actions });
    // The command takes any output with `AdminFunctionArn` in its name for a service.
    new CfnOutput(handler, 'InvokeArn', {
      value: handler.functionArn,
      description: 'For the admin client and "baton --function"',
    });
    return handler;
  }

  private create(
    scope: Construct,
    id: string,
    limited?: LimitedAdminOptions & { id: string },
  ): LambdaFunction {
    const { config, parts } = this;
    const needs = new Set((limited?.actions ?? EVERY_ACTION).flatMap((action) => NEEDS[action]));
    const byNeed = grantsByNeed(parts);
    const grants = new Map([...needs].map((need) => [need, byNeed[need]]));
    const settings: AdminSettings = {
      ...parts.settings,
      // No action calls it, so it may hold admin rights. They only need to know that there is one.
      authenticatorArn: parts.settings.authenticatorArn && lateReference('Authenticator'),
      features: featuresOf(config),
      limited,
    };
    const handler = bundledFunction(scope, id, {
      bundle: 'admin',
      settings,
      layer: parts.layer,
      grants: [...grants.values()].flat(),
      logRetention: config.logRetention,
      logRemovalPolicy: config.removalPolicy,
    });
    if (needs.has('writeKeyCopy')) parts.keyCopy.admitWriter(handler);
    this.made.push({ handler, settings, grants });
    return handler;
  }
}
