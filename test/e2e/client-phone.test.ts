// The manual's React Native examples, run as they are written, with stand-ins for the native modules.
import { createHash, randomFillSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import { softPasskey } from '../../tools/cli/check/soft-passkey.ts';
import { startBaton } from '../support/baton.ts';
import { newUser } from './client-device.ts';

const APP = 'com.example.app://callback';

const baton = await startBaton({
  allowedOrigins: [APP],
  transports: ['bearer'],
  providers: { acme: { signUp: true } },
  passkeys: { rpId: 'example.com' },
});
afterAll(baton.stop);

const page = readFileSync('docs/guides/phone-apps.md', 'utf8');
const examples = [...page.matchAll(/```js\n\/\/ (\S+\.native\.js)\n(.*?)```/gs)];
const SOURCES = {
  ...Object.fromEntries(
    examples.map(([, name, code]) => [`./${name}`, code.replace('https://auth.example.com', baton.url)]),
  ),
  'baton-auth/client': readFileSync('dist/client.js', 'utf8'),
  'baton-auth/client/providers': readFileSync('dist/client-providers.js', 'utf8'),
  'baton-auth/client/passkeys': readFileSync('dist/client-passkeys.js', 'utf8'),
};

/** No `crypto`, `URL`, `btoa`, `TextEncoder`, `sessionStorage` or `location`. */
const GLOBALS = {
  fetch,
  Request,
  Headers,
  AbortController,
  performance,
  queueMicrotask,
  setTimeout,
  clearTimeout,
};

/** Signs in at the runner's stand-in provider, and gives the URL with which the app is opened. */
async function browse(url, email) {
  const start = await fetch(url, { redirect: 'manual' });
  const cookie = start.headers.getSetCookie()[0].split(';')[0];
  const form = { method: 'POST', body: new URLSearchParams({ email }), redirect: 'manual' };
  const answer = await fetch(start.headers.get('location'), form);
  const end = await fetch(answer.headers.get('location'), { headers: { cookie }, redirect: 'manual' });
  return end.headers.get('location');
}

function newPhone() {
  const items = new Map();
  let passkey;
  const checked = (key) =>
    /^[\w.-]+$/.test(key) ? key : expect.unreachable(`The store refuses the key ${key}`);
  const installed = {
    'expo-secure-store': {
      getItemAsync: async (key) => items.get(checked(key)) ?? null,
      setItemAsync: async (key, value) => items.set(checked(key), value.slice(0, 2048)),
      deleteItemAsync: async (key) => items.delete(checked(key)),
    },
    'expo-crypto': {
      getRandomValues: randomFillSync,
      digest: async (name, data) => new Uint8Array(createHash(name).update(data).digest()).buffer,
    },
    'react-native-passkeys': {
      async create(options) {
        passkey = softPasskey({ rpId: options.rp.id, origin: `https://${options.rp.id}` });
        return passkey.create(options);
      },
      get: async (options) => passkey.get(options),
    },
  };

  /** Each launch loads the modules anew. */
  return function launch({ openAuthSessionAsync = undefined, initialUrl = null } = {}) {
    const modules = {
      ...installed,
      'expo-web-browser': { openAuthSessionAsync },
      'react-native': { Linking: { getInitialURL: async () => initialUrl } },
    };
    function require(path) {
      const name = path === './client.js' ? 'baton-auth/client' : path;
      if (modules[name]) return modules[name];
      const module = {};
      runInNewContext(transformSync(SOURCES[name], { format: 'cjs' }).code, { ...GLOBALS, module, require });
      modules[name] = module.exports;
      return module.exports;
    }
    return Object.assign({}, ...examples.map(([, name]) => require(`./${name}`)));
  };
}

test('an app signs in at a provider, through the browser that it opens', async () => {
  const openAuthSessionAsync = async (url) => ({
    type: 'success',
    url: await browse(url, 'ada@example.com'),
  });
  const { auth, signInWith, onLaunch } = newPhone()({ openAuthSessionAsync });
  await onLaunch();
  await signInWith('acme');
  expect((await auth.getSession()).claims.amr).toEqual(['fed']);
});

test('an app that was ended meanwhile finishes at its next launch, and no other phone can', async () => {
  const launch = newPhone();
  const opened = await new Promise((open) => {
    launch({ openAuthSessionAsync: (url) => new Promise(() => open(url)) }).signInWith('acme');
  });
  const initialUrl = await browse(opened, 'bo@example.com');
  await expect(newPhone()({ initialUrl }).onLaunch()).rejects.toMatchObject({ code: 'sign_in_expired' });
  await launch({ initialUrl }).onLaunch();
  expect(await launch().auth.restore()).toMatchObject({ status: 'signed-in' });
});

test("an app adds a passkey through the phone's API, and signs in with it", async () => {
  const [{ auth, passkeys }, user] = [newPhone()(), await newUser(baton)];
  await auth.login(user);
  await passkeys.add({ name: 'Phone' });
  await passkeys.reauthenticate();
  await auth.logout();
  await passkeys.login();
  expect(await auth.getSession()).toMatchObject({ user_id: user.userId, claims: { amr: ['pop', 'mfa'] } });
});
