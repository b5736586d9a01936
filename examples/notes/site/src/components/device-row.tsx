import type { DeviceSession } from 'baton-auth/client';
import { useAction } from '../hooks/use-action.ts';
import { ErrorMessage } from './error-message.tsx';
import { Time } from './time.tsx';

export function DeviceRow({ device, onEnd }: { device: DeviceSession; onEnd: () => Promise<void> }) {
  const { run, busy, error } = useAction();
  const name = device.device_name ?? device.user_agent ?? 'Unknown device';
  return (
    <li className="card device">
      <div>
        <h2>{name}</h2>
        <p className="small muted">
          Signed in <Time iso={device.created_at} />
          {device.ip && ` from ${device.ip}`}
        </p>
        <p className="small muted">
          Last active <Time iso={device.last_refreshed_at} />
        </p>
      </div>
      {device.current ? (
        <span className="badge">This device</span>
      ) : (
        <button type="button" aria-label={`Sign out ${name}`} aria-disabled={busy} onClick={() => run(onEnd)}>
          Sign out
        </button>
      )}
      <ErrorMessage>{error}</ErrorMessage>
    </li>
  );
}
