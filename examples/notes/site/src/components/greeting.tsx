import { useAccount } from '../hooks/use-account.ts';

export function Greeting() {
  const { account, error } = useAccount();
  if (!account?.name) return <p className="greeting">{(account || error) && 'Hello there'}</p>;
  return (
    // In `bdi`, a name that is written from right to left turns nothing around it.
    <p className="greeting">
      Hello, <bdi>{account.name}</bdi>
    </p>
  );
}
