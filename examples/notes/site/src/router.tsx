import { type MouseEvent, type ReactNode, useEffect, useSyncExternalStore } from 'react';

function subscribe(listener: () => void) {
  addEventListener('popstate', listener);
  return () => removeEventListener('popstate', listener);
}

/** The current path, without a trailing slash. */
export const usePath = () => useSyncExternalStore(subscribe, () => location.pathname.replace(/(.)\/$/, '$1'));

export function navigate(path: string, { replace = path === location.pathname } = {}) {
  history[replace ? 'replaceState' : 'pushState'](null, '', path);
  // The browser sends this event only for its own Back and Forward.
  dispatchEvent(new PopStateEvent('popstate'));
}

export function Link({ to, children }: { to: string; children: ReactNode }) {
  function follow(event: MouseEvent) {
    // With one of these keys, the user wants a new tab or window.
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to);
  }
  return (
    <a href={to} onClick={follow} aria-current={usePath() === to ? 'page' : undefined}>
      {children}
    </a>
  );
}

export function Redirect({ to }: { to: string }) {
  useEffect(() => navigate(to, { replace: true }), [to]);
  return null;
}
