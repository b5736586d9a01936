'use client';
import { useEffect } from 'react';

/** Only these pages get the client, so that on the others nothing but the server can refresh. */
const PAGES = ['/login', '/home'];

export function ExposeClient() {
  useEffect(() => {
    globalThis.isHydrated = true;
    if (PAGES.includes(location.pathname)) import('../auth').then(({ auth }) => (globalThis.auth = auth));
  }, []);
  return null;
}
