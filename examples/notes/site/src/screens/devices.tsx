import { useState } from 'react';
import { auth } from '../auth.ts';
import { ConfirmDialog } from '../components/confirm-dialog.tsx';
import { DeviceRow } from '../components/device-row.tsx';
import { ErrorMessage } from '../components/error-message.tsx';
import { ListPlaceholder } from '../components/list-placeholder.tsx';
import { focusHeading, Screen } from '../components/screen.tsx';
import { reportIfSignedOut } from '../components/signed-out-first.tsx';
import { hasCode } from '../errors.ts';
import { useAction } from '../hooks/use-action.ts';
import { useAnnouncement } from '../hooks/use-announcement.tsx';
import { signOutWarning } from '../hooks/use-draft.ts';
import { useLoaded } from '../hooks/use-loaded.ts';

const reportNoneSignedOut = reportIfSignedOut(
  'This device had been signed out already, so it could not sign out any other. Sign in, and try again.',
);

async function listThisDeviceFirst() {
  const devices = await auth.listSessions();
  return devices.sort((a, b) => Number(b.current) - Number(a.current));
}

function ignoreIfAlreadyEnded(error: unknown) {
  if (!hasCode(error, 'session_not_found')) throw error;
}

export function Devices() {
  const { value: devices, error, reload, update } = useLoaded(listThisDeviceFirst);
  const endingOthers = useAction();
  const [confirming, setConfirming] = useState<{ warning?: string }>();
  const { announce, liveRegion } = useAnnouncement();

  async function endOne(sessionId: string) {
    await auth.endSession(sessionId).catch(ignoreIfAlreadyEnded).catch(reportNoneSignedOut);
    update((all) => all.filter((device) => device.session_id !== sessionId));
    focusHeading();
    announce('The device was signed out.');
  }

  async function endOthers() {
    await auth.endOtherSessions().catch(reportNoneSignedOut);
    update((all) => all.filter((device) => device.current));
    focusHeading();
    announce('Your other devices were signed out.');
  }

  return (
    <Screen title="Your devices" intro="You are signed in on these. Sign out any that you don’t recognise.">
      {devices ? (
        <ul className="list" aria-label="Devices">
          {devices.map((device) => (
            <DeviceRow key={device.session_id} device={device} onEnd={() => endOne(device.session_id)} />
          ))}
        </ul>
      ) : (
        <ListPlaceholder name="devices" error={error} onRetry={reload} />
      )}
      <ErrorMessage>{endingOthers.error}</ErrorMessage>
      {devices && (
        <div className="buttons page-buttons">
          {devices.length > 1 && (
            <button
              type="button"
              aria-disabled={endingOthers.busy}
              onClick={() => endingOthers.run(endOthers)}
            >
              Sign out other devices
            </button>
          )}
          <button type="button" onClick={async () => setConfirming({ warning: await signOutWarning() })}>
            Sign out everywhere
          </button>
        </div>
      )}
      {confirming && (
        <ConfirmDialog
          question="Sign out everywhere?"
          detail={`This signs you out on every device, including this one. ${confirming.warning ?? ''}`}
          confirmLabel="Sign out"
          onConfirm={() => auth.logout({ scope: 'all' }).catch(reportNoneSignedOut)}
          onClose={() => setConfirming(undefined)}
        />
      )}
      {liveRegion}
    </Screen>
  );
}
