import { CACHING } from '../../routes.js';

export function GET({ cookies }) {
  cookies.set('theme', 'dark', { path: '/' });
  return new Response('Cached', { headers: CACHING });
}
