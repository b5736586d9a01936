import { useEffect } from 'react';
import { AddressCard } from '../components/address-card.tsx';
import { ListPlaceholder } from '../components/list-placeholder.tsx';
import { PasswordCard } from '../components/password-card.tsx';
import { Screen } from '../components/screen.tsx';
import { reloadAddress, useAddress } from '../hooks/use-address.ts';

export function Account() {
  const { address, error } = useAddress();
  useEffect(() => {
    reloadAddress();
  }, []);

  return (
    <Screen title="Your account" intro="How you sign in, and how you get back in.">
      {address ? (
        <AddressCard address={address} />
      ) : (
        <ListPlaceholder name="address" error={error} onRetry={reloadAddress} />
      )}
      <PasswordCard />
    </Screen>
  );
}
