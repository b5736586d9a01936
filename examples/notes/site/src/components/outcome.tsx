/** Says what has just been done. Keep it on the screen from the start, or a screen reader may miss the news. */
export function Outcome({ children }: { children?: string }) {
  return (
    <div role="status" className="outcome">
      {children ? <p className="notice">{children}</p> : null}
    </div>
  );
}
