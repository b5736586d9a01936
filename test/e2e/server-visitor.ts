import { CookieJar } from 'tough-cookie';
import { newUser } from './client-device.ts';

export const APP = 'https://app.example.com';

/** Answers with whom the page was rendered for, and what it was given. */
export const describeVisit = async (session, request) =>
  Response.json({
    userId: session?.userId ?? null,
    cookie: request.headers.get('cookie'),
    body: await request.text(),
  });

/** A browser at an app whose every request goes to `sessions.handle`. */
export function createVisitor(sessions) {
  const jar = new CookieJar(undefined, { prefixSecurity: 'strict' });

  /** One request, whose reply has not landed yet. */
  function send(path, { render = describeVisit, clientIp, headers, ...init } = {}) {
    const cookie = jar.getCookieStringSync(APP);
    const request = new Request(new URL(path, APP), {
      ...init,
      headers: { ...(cookie && { cookie }), ...headers },
    });
    return sessions.handle(request, render, { clientIp });
  }

  function land(response) {
    for (const line of response.headers.getSetCookie()) jar.setCookieSync(line, APP);
    return response;
  }

  /** Follows 307s. `statuses` are those of all the replies. */
  async function visit(path, options = {}) {
    const statuses = [];
    for (let next = path; statuses.length < 16; ) {
      const response = await send(next, options);
      if (options.keepsCookies !== false) land(response);
      statuses.push(response.status);
      if (response.status !== 307) return Object.assign(response, { statuses });
      next = response.headers.get('location');
    }
    throw new Error('Too many redirects.');
  }

  return {
    jar,
    send,
    land,
    visit,
    userId: async () => (await (await visit('/')).json()).userId,
    cookieNames: () => jar.getCookiesSync(APP).map(({ key }) => key),
    /** As the browser does when the access token expires. */
    dropAccessCookie: () => jar.setCookieSync('__Host-baton-access=; Max-Age=0; Path=/; Secure', APP),
  };
}

export async function signedInVisitor(baton, sessions, transport = 'cookie') {
  const [visitor, user] = [createVisitor(sessions), await newUser(baton)];
  const reply = await visitor.visit('/auth/login', {
    method: 'POST',
    body: JSON.stringify({ ...user, transport }),
  });
  const { session_id: sessionId } = await reply.json();
  return { visitor, user, sessionId };
}
