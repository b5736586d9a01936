import { requireSession } from '../session';

export default async function Broken() {
  await requireSession();
  throw new Error('This page is broken on purpose.');
}
