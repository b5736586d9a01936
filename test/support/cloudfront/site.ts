import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import * as library from '../../../infra/index.ts';
import { startBaton } from '../baton.ts';
import { usersApp } from '../users-app.ts';
import { deployDistribution } from './deploy.ts';
import { createEdge } from './edge.ts';
import { exampleUnder, runExample } from './examples.ts';

const LEAD = 'Host on CloudFront';

export const INDEX = `<!doctype html><title>Shop</title>
<script type="importmap">{"imports": {"baton-auth/client": "/client.js"}}</script>`;

/**
 * Serves the hosting page's first example until the file's tests end: its API on the runner, and its
 * distribution in front. Its `new SessionService` gives a service with these props.
 */
export async function startExampleSite(props = {}) {
  const assembly = usersApp(props, ({ stack, service, integrationOf }) => {
    const integration = integrationOf(join(import.meta.dirname, 'orders'));
    const SessionService = new Proxy(library.SessionService, { construct: () => service });
    runExample(LEAD, { stack, integration }, { ...library, SessionService });
  });
  const { config, secret, apiId } = await deployDistribution(assembly);

  const baton = await startBaton({}, { app: assembly });
  afterAll(baton.stop);
  const edge = createEdge(config, {
    hosts: { [`${apiId}.execute-api.AWS::Region.AWS::URLSuffix`]: baton.url },
    files: {
      '/index.html': INDEX,
      '/auth.js': exampleUnder(LEAD, 'js'),
      '/client.js': readFileSync('dist/client.js'),
      '/.well-known/apple-app-site-association': '{}',
    },
  });
  afterAll(edge.stop);
  return { baton, config, secret, urlFrom: edge.urlFrom };
}
