import { onMount } from 'svelte';

export const exposeClient = () =>
  onMount(() => void import('./auth').then(({ auth }) => (globalThis.auth = auth)));
