import { CACHING } from '../../routes';

export const GET = () => new Response('Cached', { headers: { ...CACHING, 'set-cookie': 'theme=dark' } });
