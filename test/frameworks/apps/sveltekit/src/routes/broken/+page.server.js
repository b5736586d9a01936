export function load() {
  throw new Error('This page is broken on purpose.');
}
