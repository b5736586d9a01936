import { redirect } from 'next/navigation';
import { requireSession } from '../session';

export default async function Moved() {
  await requireSession();
  redirect('/orders');
}
