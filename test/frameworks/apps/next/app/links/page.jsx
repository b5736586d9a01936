import Link from 'next/link';

export default function Links() {
  return (
    <main>
      <Link href="/orders?from=link" prefetch={false}>
        Orders
      </Link>
      {/* Next.js prefetches a link when it comes into view. */}
      <details>
        <summary>Show items</summary>
        {[1, 2, 3].map((id) => (
          <Link key={id} href={`/item/${id}`} prefetch>
            Item {id}
          </Link>
        ))}
      </details>
    </main>
  );
}
