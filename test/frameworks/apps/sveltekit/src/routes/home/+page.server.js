// By way of a second route, which SvelteKit calls with the cookies that the browser sent.
export const load = async ({ fetch }) => ({
  ...(await (await fetch('/whoami')).json()),
  loadId: crypto.randomUUID(),
});
