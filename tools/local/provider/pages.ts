import type { Reply } from '../loopback.ts';

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  // No `form-action`: browsers apply it to the redirects that follow too, and those lead to the user's app.
  'content-security-policy': "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

const escaped = (text: string): string => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

function page(status: number, title: string, content: string): Reply {
  const body = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <title>${escaped(title)}</title>
    <link rel="icon" href="/_local/demo/icon.svg">
    <link rel="stylesheet" href="/_local/demo/base.css">
    <link rel="stylesheet" href="/_local/demo/provider.css">
  </head>
  <body class="provider-page">
    <main>
      <section>
        <h1><img src="/_local/demo/icon.svg" alt="" width="32" height="32">${escaped(title)}</h1>
        ${content}
      </section>
    </main>
  </body>
</html>`;
  return { status, headers: HEADERS, body };
}

/** The form posts to the page's own address, so the request's parameters come along. */
export function signInPage(name: string, email: string, fullName: string, problem?: string): Reply {
  return page(
    problem ? 400 : 200,
    `Stand-in for ${name}`,
    `<p class="hint">Baton's local runner plays this provider. Sign in as anyone: the same address is always the same person.</p>
        <form method="post">
          <label>Email address <input name="email" value="${escaped(email)}" inputmode="email" autocapitalize="none" spellcheck="false" required autofocus></label>
          <label>Name <input name="name" value="${escaped(fullName)}" placeholder="Made from the address" autocomplete="off"></label>
          <label class="choice"><input type="checkbox" name="unverified"> The provider has not verified this address</label>
          ${problem ? `<p class="problem" role="alert">${escaped(problem)}</p>` : ''}
          <div class="actions">
            <button class="primary">Continue</button>
            <button name="decline" formnovalidate>Decline</button>
          </div>
        </form>`,
  );
}

export const refusalPage = (status: number, reason: string): Reply =>
  page(status, 'Request refused', `<p class="problem">${escaped(reason)}</p>`);

/** Has the browser post the answer to the client (OAuth 2.0 Form Post Response Mode). */
export function formPostPage(redirectUri: string, answer: URLSearchParams): Reply {
  const fields = [...answer].map(
    ([name, value]) => `<input type="hidden" name="${escaped(name)}" value="${escaped(value)}">`,
  );
  return page(
    200,
    'Going back to the app',
    `<form method="post" action="${escaped(redirectUri)}">${fields.join('')}<button>Go back now</button></form>
        <script src="/_local/demo/provider-post.js"></script>`,
  );
}
