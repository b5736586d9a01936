import { twoPartStream } from '../../routes.js';

export const GET = () => new Response(twoPartStream(), { headers: { 'content-type': 'text/html' } });
