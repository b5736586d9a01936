// These items are in format 1, as users' devices hold them. Never change them.
import { expect, onTestFinished, test, vi } from 'vitest';
import { createSessionClient } from '../../client/session/index.ts';

const KEY = 'baton.https___auth.example.com_prod';
const SESSION = '"session":{"userId":"ada","sessionId":"s1"}';

function openWith(transport, item) {
  const requests = [];
  const auth = createSessionClient({
    baseUrl: 'https://auth.example.com/prod/',
    transport,
    storage: { getItem: (key) => (key === KEY ? item : null), setItem() {}, removeItem() {} },
    async fetch(url, { headers, body }) {
      requests.push({ route: url.split('/').at(-1), retryKey: headers['idempotency-key'], body });
      return new Response(null, { status: 503 });
    },
  });
  return { auth, requests };
}

test('a bearer session repeats its unfinished refresh with the stored token and key', async () => {
  const { auth, requests } = openWith('bearer', `{${SESSION},"refreshToken":"R0","retryKey":"K0"}`);
  await expect(auth.refresh()).rejects.toMatchObject({ code: 'temporarily_unavailable' });
  expect(auth.getState()).toEqual({ status: 'signed-in', userId: 'ada', sessionId: 's1' });
  expect(requests).toEqual([{ route: 'refresh', retryKey: 'K0', body: '{"refresh_token":"R0"}' }]);
});

test('a stored device token goes with the next login', async () => {
  const { auth, requests } = openWith('bearer', '{"reason":"logout","deviceToken":"D0"}');
  await expect(auth.login({ username: 'ada', password: 'secret' })).rejects.toMatchObject({ status: 503 });
  expect(JSON.parse(requests[0].body).device_token).toBe('D0');
});

test('a cookie session with a fresh lease needs no request', async () => {
  vi.setSystemTime(1_800_000_060_000);
  onTestFinished(() => vi.useRealTimers());
  const lease = '"lease":{"id":"L0","sessionId":"s1","since":1800000000000,"seconds":300}';
  const { auth, requests } = openWith('cookie', `{${SESSION},${lease}}`);
  await auth.getAccessToken();
  expect([auth.getState().status, requests]).toEqual(['signed-in', []]);
});

test.each([
  ['bearer', '["R0"]', '{"refresh_token":"R0"}'],
  ['cookie', '[""]', '{}'],
  ['cookie', '["session:s1"]', '{"session_id":"s1"}'],
])('an undelivered %s logout is sent', async (transport, logouts, body) => {
  const { auth, requests } = openWith(transport, `{"reason":"logout","logouts":${logouts}}`);
  expect(await auth.restore()).toEqual({ status: 'signed-out', reason: 'logout' });
  await vi.waitFor(() => expect(requests).toEqual([{ route: 'logout', body }]));
});
