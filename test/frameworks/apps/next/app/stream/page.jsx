import { Suspense } from 'react';
import { report } from '../../routes';
import { requireSession } from '../session';

async function LastPart() {
  await report('stream', { waits: true });
  return <p>Last part</p>;
}

export default async function Stream() {
  await requireSession();
  return (
    <main>
      <p>First part</p>
      <Suspense>
        <LastPart />
      </Suspense>
    </main>
  );
}
