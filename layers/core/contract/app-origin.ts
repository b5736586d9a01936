const ORIGIN = /^([a-z][a-z\d+.-]*):\/\/[\w.-]+(:\d+)?$/;
/** Each of these is the web's, has no pages, or has pages that all send `Origin: null`. */
const NOT_AN_APP = /^(https?|wss?|ftp|file|filesystem|data|blob|about|javascript)$/;

/** An origin with an app's own scheme, such as `capacitor://localhost`, as it is sent. `URL` would say "null". */
export function appOrigin(value: string): string | undefined {
  const text = value.trim().toLowerCase().replace(/\/$/, '');
  const scheme = ORIGIN.exec(text)?.[1];
  return scheme && !NOT_AN_APP.test(scheme) ? text : undefined;
}
