// The entry of the Node 24 that `baton dev` forks when its own Node is older.
import { serve } from './serve.ts';
import { reportingStartupErrors } from './startup-error.ts';

await reportingStartupErrors(() => serve(JSON.parse(process.argv[2] ?? '')));
