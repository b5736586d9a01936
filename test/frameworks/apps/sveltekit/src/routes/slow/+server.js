import { report } from '../../routes.js';
import { seen } from '../../seen.js';

export async function GET(event) {
  await report('slow', { ...seen(event), waits: true });
  return new Response('Done');
}
