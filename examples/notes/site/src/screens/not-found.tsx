import { Screen } from '../components/screen.tsx';
import { Link } from '../router.tsx';

export function NotFound() {
  return (
    <Screen title="Page not found" intro="There is nothing at this address." narrow>
      <p>
        <Link to="/">Go to your notes</Link>
      </p>
    </Screen>
  );
}
