import { useEffect } from 'react';
import { stepUp } from '../auth.ts';
import { AddressCard } from '../components/address-card.tsx';
import { CodesCard } from '../components/codes-card.tsx';
import { DeleteAccountCard } from '../components/delete-account-card.tsx';
import { ListPlaceholder } from '../components/list-placeholder.tsx';
import { NameCard } from '../components/name-card.tsx';
import { PasskeysCard } from '../components/passkeys-card.tsx';
import { PasswordCard } from '../components/password-card.tsx';
import { ProviderCard } from '../components/provider-card.tsx';
import { Screen } from '../components/screen.tsx';
import { reloadAccount, useAccount } from '../hooks/use-account.ts';
import { useLoaded } from '../hooks/use-loaded.ts';

export function Account() {
  const { account, error: accountError } = useAccount();
  const { value: methods, error, reload } = useLoaded(stepUp.listMethods);
  useEffect(() => {
    reloadAccount();
  }, []);

  function retry() {
    reloadAccount();
    reload();
  }
  const card = account && methods && { methods, canAdd: account.email_verified, onChange: reload };
  return (
    <Screen title="Your account" intro="Who you are, how you sign in, and how you get back in.">
      {card ? (
        <>
          <NameCard name={account.name} />
          <AddressCard account={account} hasPassword={methods.password} onChange={reload} />
          <PasswordCard hasPassword={methods.password} />
          <PasskeysCard {...card} />
          <ProviderCard {...card} />
          <CodesCard {...card} />
          <DeleteAccountCard />
        </>
      ) : (
        <ListPlaceholder name="account" error={accountError ?? error} onRetry={retry} />
      )}
    </Screen>
  );
}
