export function Loading({ children }: { children: string }) {
  return (
    <p role="status" className="loading muted">
      {children}
    </p>
  );
}
