import { fileURLToPath } from 'node:url';

// In a clone this file runs as it is; in the installed package it is bundled into dist.
const isBundled = !import.meta.url.endsWith('.ts');

/** The path of something that the build made. */
export function built(name: string): string {
  return fileURLToPath(new URL(isBundled ? name : `../../dist/${name}`, import.meta.url));
}

export const DEMO_FOLDER = fileURLToPath(new URL('demo', import.meta.url));
