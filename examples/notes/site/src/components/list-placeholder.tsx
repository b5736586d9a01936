import { Loading } from './loading.tsx';
import { focusHeading } from './screen.tsx';

interface Props {
  /** What the list holds, such as "notes". */
  readonly name: string;
  readonly error?: string;
  readonly onRetry: () => void;
}

/** Stands in for a list that is still loading, or that could not be loaded. */
export function ListPlaceholder({ name, error, onRetry }: Props) {
  if (!error) return <Loading>{`Loading your ${name}…`}</Loading>;

  function retry() {
    focusHeading();
    onRetry();
  }
  return (
    <div className="placeholder">
      <div role="alert">
        <h2>Your {name} could not be loaded</h2>
        <p className="muted">{error}</p>
      </div>
      <button type="button" onClick={retry}>
        Try again
      </button>
    </div>
  );
}
