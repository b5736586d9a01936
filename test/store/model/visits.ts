import { assert } from 'vitest';
import { logoutsIn } from '../../../layers/core/contract/jar.ts';
import { SITE } from './origins.ts';
import { accessTokenIn, refreshTokenIn, sessionOfAccessToken, sessionOfRefreshToken } from './tokens.ts';

/** Opens a page or posts a form. A lost request or reply stands for the Stop button. */
export function visit(world, browser, { method, path = '/page' }) {
  const body = method === 'POST' ? JSON.stringify({ form: world.postedForms.push(0) - 1 }) : undefined;
  browser.fetch(new Request(SITE + path, { method, body })).catch(() => world.note('stopped visit'));
}

/** Call as a request reaches the rendering server. Give the result the session and the body that it renders. */
export function watchPage(world, sent) {
  const byRefresh = sessionOfRefreshToken(world, refreshTokenIn(sent));
  const byAccess = sessionOfAccessToken(world, accessTokenIn(sent));
  const loggedOut = logoutsIn(sent.cookies.join(';')).map(({ sessionId }) => sessionId);
  return (session, body) => {
    assert(body === (sent.text ?? ''), 'A form lost its body.');
    if (body) assert(++world.postedForms[JSON.parse(body).form] === 1, 'A form ran twice.');
    if (!session) {
      const isLoggedOut = loggedOut.includes(byAccess?.id ?? byRefresh?.id);
      assert(isLoggedOut || !byRefresh?.mustLive, 'A signed-in visitor got the login page.');
      return isLoggedOut && world.note('page after an undelivered logout');
    }
    assert(
      [byRefresh?.id, byAccess?.id].includes(session.sessionId),
      'A page was rendered for someone else.',
    );
    assert(!loggedOut.includes(session.sessionId), 'A page was rendered for a user who had logged out.');
    if (!byAccess) world.note(body ? 'form after expiry' : 'page after expiry');
  };
}
