/**
 * Signs in at a provider as a browser would, by posting `form` to its page. Gives `{userId}`, or the `{error}`
 * with which Baton sent the browser back.
 */
export async function signInAtStandIn(url, name, form) {
  const cookies = [];
  async function visit(address, fields) {
    const reply = await fetch(address, {
      redirect: 'manual',
      ...(fields && { method: 'POST', body: new URLSearchParams(fields) }),
      headers: fields ? {} : { cookie: cookies.join('; ') },
    });
    cookies.push(...reply.headers.getSetCookie().map((cookie) => cookie.split(';')[0]));
    return reply;
  }
  const targetOf = (reply) => new URL(reply.headers.get('location'), url);

  let reply = await visit(`${url}/auth/providers/${name}`);
  if (!targetOf(reply).searchParams.has('baton_error')) reply = await visit(targetOf(reply), form);
  if (reply.status === 200) {
    const page = await reply.text();
    const fields = [...page.matchAll(/name="(\w+)" value="([^"]*)"/g)].map(([, field, value]) => [
      field,
      value.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
    ]);
    reply = await visit(/action="([^"]+)"/.exec(page)[1], fields);
  }
  if (targetOf(reply).pathname.endsWith('/callback')) reply = await visit(targetOf(reply));
  const error = targetOf(reply).searchParams.get('baton_error');
  return error ? { error } : { userId: (await (await visit(`${url}/auth/session`)).json()).user_id };
}
