import { report } from '../../routes';
import { seen } from '../seen';

export async function POST(request) {
  await report('note', { ...(await seen()), text: (await request.formData()).get('text') });
  return new Response('Noted');
}
