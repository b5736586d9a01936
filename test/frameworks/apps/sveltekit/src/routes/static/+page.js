// The hook also runs during the build, for this page.
export const prerender = true;
