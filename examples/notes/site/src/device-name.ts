// The order matters: Edge also calls itself Chrome, Chrome calls itself Safari, and Android is Linux.
const BROWSERS = { Edge: /Edg/, Firefox: /Firefox|FxiOS/, Chrome: /Chrome|CriOS/, Safari: /Safari/ };
const SYSTEMS = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Windows: /Windows/,
  macOS: /Macintosh/,
  ChromeOS: /CrOS/,
  Linux: /Linux/,
};

const firstMatch = (patterns: Record<string, RegExp>) =>
  Object.entries(patterns).find(([, pattern]) => pattern.test(navigator.userAgent))?.[0];

/** A name for the device list, such as "Firefox on Windows". */
export function thisDeviceName(): string {
  const browser = firstMatch(BROWSERS) ?? 'A browser';
  const system = firstMatch(SYSTEMS);
  return system ? `${browser} on ${system}` : browser;
}
