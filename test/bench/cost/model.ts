import { METRICS } from '../../../layers/core/contract/monitoring.ts';

const MONTH_SECONDS = 730 * 3600;
const GB = 2 ** 30;
const PER_USER = { logins: 4, refreshes: 120, calls: 1000 };

// What can't be measured without AWS.
const ONE_CORE_MB = 1769;
const RUNTIME_MS = 1;
const TABLE_CALL_MS = 5;
const REQUESTS_A_SECOND_PER_INSTANCE = 10;
const PEAK_TO_MEAN = 3;
/** A line in the stage's format, with the 26 bytes that CloudWatch adds to every event. */
const ACCESS_LOG_BYTES = 150;
const FUNCTION_LOG_MONTHS = 3;

const THROUGH_GATEWAY = ['login', 'refresh', 'jwks'];

export const billedMs = ({ cpuMs, memoryMb, tableCalls }) =>
  Math.ceil(RUNTIME_MS + cpuMs * Math.max(1, ONE_CORE_MB / memoryMb) + tableCalls * TABLE_CALL_MS);

/** How often a function's instances renew a cache between them: never more often than it is called. */
function renewals(requests, everySeconds) {
  const instances = Math.ceil(requests / MONTH_SECONDS / REQUESTS_A_SECOND_PER_INSTANCE);
  return Math.min(requests, (instances * MONTH_SECONDS) / everySeconds);
}

/** A month's operations. `guard` is a revocation mode, or `none` for an API with no Lambda in front. */
function operationsOf(users, guard) {
  const calls = users * PER_USER.calls;
  const polls = guard === 'recent' ? renewals(calls, 5) : 0;
  return {
    login: users * PER_USER.logins,
    refresh: users * PER_USER.refreshes,
    authorizer: guard === 'stateless' || guard === 'recent' ? calls - polls : 0,
    poll: polls,
    strict: guard === 'strict' ? calls : 0,
    jwks: renewals(calls, 300),
  };
}

/** A month's use of everything that has a price. */
export function quantitiesOf({ operations, bytesPerUser }, users, guard = 'stateless') {
  const counts = operationsOf(users, guard);
  const total = (each, names = Object.keys(counts)) =>
    names.reduce((sum, name) => sum + counts[name] * each(operations[name]), 0);
  const gatewayRequests = total(() => 1, THROUGH_GATEWAY);
  const functionLogGb = total(({ logBytes }) => logBytes) / GB;
  const accessLogGb = (gatewayRequests * ACCESS_LOG_BYTES) / GB;
  return {
    gatewayRequests,
    invocations: total(() => 1),
    busySeconds: total(billedMs) / 1000,
    gbSeconds: total((operation) => (billedMs(operation) / 1000) * (operation.memoryMb / 1024)),
    writeUnits: total(({ writeUnits }) => writeUnits),
    readUnits: total(({ readUnits }) => readUnits),
    tableGb: (users * bytesPerUser) / GB,
    backupGb: (users * bytesPerUser) / GB,
    secrets: 1,
    secretReads: renewals(counts.login, 30) + renewals(counts.refresh, 30) + renewals(counts.jwks, 5),
    logGb: functionLogGb + accessLogGb,
    keptLogGb: functionLogGb * FUNCTION_LOG_MONTHS + accessLogGb / 2,
    // A metric is billed only for the hours in which it gets a value. This counts every hour.
    metrics: users > 0 ? Object.keys(METRICS).filter((name) => name !== 'namespace').length : 1,
    alarmMetrics: 6,
    dashboards: 1,
    sentGb: total(({ replyBytes }) => replyBytes) / GB,
  };
}

/** Each limit's default, and how much of it the busiest second takes. */
export function peaksOf(measured, users) {
  const used = quantitiesOf(measured, users);
  const atPeak = (monthly) => (monthly / MONTH_SECONDS) * PEAK_TO_MEAN;
  return [
    ['`rateLimits.refresh`', 500, atPeak(users * PER_USER.refreshes)],
    ['`rateLimits.login`', 25, atPeak(users * PER_USER.logins)],
    ['API Gateway requests a second', 10_000, atPeak(used.gatewayRequests + users * PER_USER.calls)],
    ['Lambda invocations a second', 10_000, atPeak(used.invocations)],
    ['Lambda concurrency', 1000, atPeak(used.busySeconds)],
    ['DynamoDB write units a second', 40_000, atPeak(used.writeUnits)],
  ];
}
