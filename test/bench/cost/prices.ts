const MILLION = 1e6;
const ALL = Number.POSITIVE_INFINITY;

const flat = (price, free = 0) => ({ tiers: [[ALL, price]], free });

/** US dollars a unit in us-east-1. A tier is `[up to, price]`; `free` is what AWS gives away every month. */
export const PRICES = {
  gatewayRequests: {
    tiers: [
      [300 * MILLION, 1 / MILLION],
      [ALL, 0.9 / MILLION],
    ],
    free: 0,
  },
  cloudFrontRequests: flat(1 / MILLION, 10 * MILLION),
  invocations: flat(0.2 / MILLION, MILLION),
  gbSeconds: flat(0.0000133334, 400_000),
  writeUnits: flat(0.625 / MILLION),
  readUnits: flat(0.125 / MILLION),
  tableGb: flat(0.25, 25),
  backupGb: flat(0.2),
  objectReads: flat(0.4 / MILLION),
  objectWrites: flat(5 / MILLION),
  secrets: flat(0.4),
  secretReads: flat(0.05 / 10_000),
  logGb: flat(0.5, 5),
  keptLogGb: flat(0.03),
  metrics: flat(0.3, 10),
  alarmMetrics: flat(0.1, 10),
  dashboards: flat(3, 3),
  sentGb: flat(0.09, 100),
};

/** For each monthly active user. */
export const COGNITO = {
  Lite: [
    [10_000, 0],
    [100_000, 0.0055],
    [MILLION, 0.0046],
    [10 * MILLION, 0.00325],
    [ALL, 0.0025],
  ],
  Essentials: [
    [10_000, 0],
    [ALL, 0.015],
  ],
  Plus: [[ALL, 0.02]],
};

export function priceOf(quantity, tiers) {
  let [total, from] = [0, 0];
  for (const [upTo, price] of tiers) {
    total += Math.max(0, Math.min(quantity, upTo) - from) * price;
    from = upTo;
  }
  return total;
}
