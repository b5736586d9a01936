import { requireSession } from '../../session';

export default async function Item({ params }) {
  const { userId } = await requireSession();
  return (
    <h1>
      Item {(await params).id} of {userId}
    </h1>
  );
}
