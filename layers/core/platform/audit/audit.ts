import { Metrics, MetricUnit } from '@aws-lambda-powertools/metrics';
import { describeError, Unavailable } from '../../contract/errors.ts';
import { METRICS } from '../../contract/monitoring.ts';
import { settings } from '../settings.ts';
import { type Acting, acting } from './acting.ts';
import type { BusEvent } from './event-bus.ts';
import { bestEffort, log } from './log.ts';

interface EventKind {
  readonly metric?: string;
  readonly level?: 'warn';
  /** These come in bulk and change nothing by themselves, so they stay off the event bus. */
  readonly logOnly?: true;
}

const EVENTS = {
  login: { metric: METRICS.logins },
  login_refused: { metric: METRICS.refusedLogins, logOnly: true },
  login_throttled: { metric: METRICS.throttledLogins, logOnly: true },
  second_factor_required: { logOnly: true },
  reauthenticated: {},
  refresh_refused: { logOnly: true },
  cross_site_refused: { logOnly: true },
  token_reuse: { metric: METRICS.thefts, level: 'warn' },
  session_ended: { metric: METRICS.endedSessions },
  every_session_ended: { level: 'warn' },
  user_created: {},
  password_changed: {},
  password_removed: {},
  breach_check_failed: { metric: METRICS.failedBreachChecks, level: 'warn', logOnly: true },
  second_factor_enabled: {},
  second_factor_disabled: {},
  recovery_codes_replaced: {},
  recovery_code_used: {},
  passkey_added: {},
  passkey_removed: {},
  provider_linked: {},
  provider_unlinked: {},
  user_migrated: {},
  users_imported: {},
  users_exported: { level: 'warn' },
  username_changed: {},
  email_change_requested: {},
  email_changed: {},
  email_verified: {},
  mail_sent: { metric: METRICS.sentMail, logOnly: true },
  mail_skipped: { logOnly: true },
  mail_failed: { metric: METRICS.failedMail, level: 'warn', logOnly: true },
  mail_not_queued: { metric: METRICS.unqueuedMail, level: 'warn', logOnly: true },
  claims_changed: {},
  session_claims_changed: {},
  profile_changed: {},
  user_disabled: {},
  user_enabled: {},
  user_unlocked: {},
  user_recovered: { level: 'warn' },
  user_deleted: {},
  admin_action: { logOnly: true },
  keys_rotated: { metric: METRICS.keyRotations },
  keys_revoked: { metric: METRICS.keyRotations, level: 'warn' },
} satisfies Record<string, EventKind>;

/** No field holds what a user typed: people put passwords in the name box. */
export interface AuditDetail extends Acting {
  readonly userId?: string;
  readonly sessionId?: string;
  readonly reason?: string;
  readonly ip?: string;
  readonly transport?: string;
  readonly method?: string;
  readonly provider?: string;
  /** Of a message. */
  readonly kind?: string;
  /** SES's id for a message. */
  readonly messageId?: string;
  /** Of an admin call: what was asked, `ok` or the error's code, and the limited function that it came through. */
  readonly action?: string;
  readonly outcome?: string;
  readonly limitedAdmin?: string;
  readonly count?: number;
  readonly userIds?: readonly string[];
  readonly kids?: readonly string[];
  /** The same in all events of one change to an account, and in a repeat of them. */
  readonly changeId?: string;
}

const metrics = new Metrics({ namespace: METRICS.namespace, serviceName: settings().serviceName });
const unsent: BusEvent[] = [];

/** Logs a security event now, and queues its metric and bus event for `publishAudit`. */
export function audit(event: keyof typeof EVENTS, own: AuditDetail): void {
  const { actor = own.actor, act = own.act } = acting();
  const detail = { ...own, actor, act };
  // After a rollback, the table's stream may still hold an event of a later release.
  const { metric, level, logOnly }: EventKind = EVENTS[event] ?? {};
  log[level ?? 'info'](event, { event, ...detail });
  if (metric) metrics.addMetric(metric, MetricUnit.Count, 1);
  if (!logOnly && settings().eventBusArn) unsent.push({ type: event, detail });
}

/** Logs and counts a failure that is Baton's and not the caller's. */
export function auditFailure(error: unknown): void {
  const isBug = error instanceof Error && !(error instanceof Unavailable);
  log.error('Request failed', { error: describeError(error), stack: isBug ? error.stack : undefined });
  metrics.addMetric(METRICS.serverErrors, MetricUnit.Count, 1);
}

export function reportKeyAge(seconds: number): void {
  metrics.addMetric(METRICS.keyAge, MetricUnit.Seconds, seconds);
}

/** Sends what this invocation queued. It never fails. */
export async function publishAudit(): Promise<void> {
  if (metrics.hasStoredMetrics()) metrics.publishStoredMetrics();
  if (unsent.length === 0) return;
  const events = unsent.splice(0);
  // Loaded late, so that only deployments with a bus pay for its client.
  const sending = import('./event-bus.ts').then(({ sendEvents }) => sendEvents(events));
  await bestEffort('send events to the bus', sending);
}
