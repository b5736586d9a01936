import { cookies } from 'next/headers';
import { redirect } from 'next/navigation';
import { report } from '../../routes';
import { seen } from '../seen';

async function note(form) {
  'use server';
  await report('action', { ...(await seen()), text: form.get('text') });
  (await cookies()).set('theme', 'dark');
  redirect('/orders');
}

export default function Actions() {
  return (
    <form action={note}>
      <input name="text" />
      <button type="submit">Send</button>
    </form>
  );
}
