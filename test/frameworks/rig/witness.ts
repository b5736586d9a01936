import { afterAll, beforeEach, expect } from 'vitest';
import { serve } from '../../support/loopback.ts';

/** Hears what the app's routes report while they run, and can keep a route waiting. */
export async function startWitness() {
  let reports = [];
  let gate = Promise.withResolvers();
  const server = await serve(async (_request, body) => {
    const report = JSON.parse(body);
    reports.push(report);
    if (report.waits) await gate.promise;
    return { body: '' };
  });
  const release = () => gate.resolve();
  beforeEach(() => {
    reports = [];
    gate = Promise.withResolvers();
    return release;
  });
  afterAll(server.stop);
  const of = (route) => reports.filter((report) => report.route === route);
  return {
    url: server.url,
    of,
    heard: (route, count = 1) => eventually(() => of(route).length).toBeGreaterThanOrEqual(count),
    release,
  };
}

export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 20 });
