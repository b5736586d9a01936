import { measureCpu } from '../cost/cpu.ts';
import { billedMs, peaksOf, quantitiesOf } from '../cost/model.ts';
import { COGNITO, PRICES, priceOf } from '../cost/prices.ts';
import { measureUsage } from '../cost/usage.ts';
import { figure, printTable } from '../rig/report.ts';

const SIZES = { '0 users': 0, '10,000': 1e4, '1 million': 1e6, '100 million': 1e8 };

const LINES = {
  'Lambda invocations': ['invocations'],
  'Lambda time': ['gbSeconds'],
  'API Gateway': ['gatewayRequests'],
  'DynamoDB reads and writes': ['readUnits', 'writeUnits'],
  'DynamoDB storage and backup': ['tableGb', 'backupGb'],
  'Data sent': ['sentGb'],
  Logs: ['logGb', 'keptLogGb'],
  'Metrics, alarms, dashboard': ['metrics', 'alarmMetrics', 'dashboards'],
  'Secrets Manager': ['secrets', 'secretReads'],
  S3: ['objectReads', 'objectWrites'],
};

const OPERATIONS = {
  login: 'Login',
  refresh: 'Refresh',
  authorizer: '`stateless` or `recent` check',
  poll: '`recent` check that polls',
  strict: '`strict` check',
  middy: 'Check by the Middy middleware',
  jwks: 'Key fetch from the JWKS route',
  renewal: 'Renewal of the keys in S3',
};

function dollars(amount) {
  const digits = amount < 100 ? 2 : 0;
  return `$${amount.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits })}`;
}

function printOperations({ operations, bytesPerUser }) {
  const header = [
    'Table calls',
    'Read units',
    'Write units',
    'Log bytes',
    'Reply bytes',
    'CPU, ms',
    'Billed, ms',
  ];
  const rows = Object.entries(OPERATIONS).map(([name, label]) => {
    const { tableCalls, readUnits, writeUnits, logBytes, replyBytes, cpuMs } = operations[name];
    const cells = [
      tableCalls,
      readUnits,
      writeUnits,
      logBytes,
      replyBytes,
      cpuMs,
      billedMs(operations[name], name),
    ];
    return [label, ...cells.map(figure)];
  });
  printTable(
    `Each operation. A user takes ${figure(bytesPerUser)} bytes in the table`,
    ['', ...header],
    rows,
  );
}

function printBills(measured) {
  function bill(users, { meters = Object.keys(PRICES), guard, behindCloudFront, lessFree } = {}) {
    const used = quantitiesOf(measured, users, guard, behindCloudFront);
    const billable = (meter) => used[meter] - (lessFree ? PRICES[meter].free : 0);
    return meters.reduce((sum, meter) => sum + priceOf(billable(meter), PRICES[meter].tiers), 0);
  }
  const row = (label, amountFor) => [
    label,
    ...Object.values(SIZES).map((users) => dollars(amountFor(users))),
  ];
  const header = ['', ...Object.keys(SIZES)];

  printTable('The monthly bill', header, [
    ...Object.entries(LINES).map(([label, meters]) => row(label, (users) => bill(users, { meters }))),
    row('Total at list price', bill),
    row('Less the always-free allowances', (users) => bill(users, { lessFree: true })),
  ]);
  printTable('Beside Cognito', header, [
    row('Baton, no Lambda authorizer', (users) => bill(users, { guard: 'none' })),
    row('Baton, Middy middleware', (users) => bill(users, { guard: 'middy' })),
    ...['stateless', 'recent', 'strict'].map((guard) =>
      row(`Baton, \`${guard}\``, (users) => bill(users, { guard })),
    ),
    row('Baton, `stateless`, behind CloudFront', (users) => bill(users, { behindCloudFront: 'baton' })),
    row('The same, with your API behind it too', (users) => bill(users, { behindCloudFront: 'all' })),
    ...Object.entries(COGNITO).map(([plan, tiers]) =>
      row(`Cognito ${plan}`, (users) => priceOf(users, tiers)),
    ),
  ]);
}

function printQuotas(measured) {
  const sizes = Object.entries(SIZES).filter(([, users]) => users > 0);
  const peaks = sizes.map(([, users]) => peaksOf(measured, users));
  const rows = peaks.at(-1).map(([name, limit, largest], line) => {
    const millions = (sizes.at(-1)[1] * limit) / largest / 1e6;
    return [name, figure(limit), ...peaks.map((at) => figure(at[line][2])), `${figure(millions)} million`];
  });
  printTable('The busiest second', ['', 'Default', ...sizes.map(([label]) => label), 'Reached at'], rows);
}

/** Prints the tables of docs/operate/cost.md. */
export async function cost() {
  const measured = await measureUsage();
  for (const [name, cpu] of Object.entries(await measureCpu())) Object.assign(measured.operations[name], cpu);
  printOperations(measured);
  printBills(measured);
  printQuotas(measured);
}
