export function ErrorMessage({ id, children }: { id?: string; children?: string }) {
  if (!children) return null;
  return (
    <p id={id} role="alert" className="notice error">
      {children}
    </p>
  );
}
