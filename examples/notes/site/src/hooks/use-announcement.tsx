import { useState } from 'react';

/** Tells a screen reader what others can see. Keep `liveRegion` on the screen from the start. */
export function useAnnouncement() {
  const [{ text, count }, setLatest] = useState({ text: '', count: 0 });

  const announce = (next: string) => setLatest((latest) => ({ text: next, count: latest.count + 1 }));
  const liveRegion = (
    <p role="status" className="visually-hidden">
      {/* The key makes a new element each time, so the same words are read out again. */}
      <span key={count}>{text}</span>
    </p>
  );
  return { announce, liveRegion };
}
