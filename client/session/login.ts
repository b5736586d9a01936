import type { Accepted, AccessToken } from './access-token.ts';
import type { Api } from './api.ts';
import { SessionError } from './error.ts';
import type { Internals, Proof } from './internals.ts';
import type { PendingLogouts } from './pending-logouts.ts';
import { ignore } from './promises.ts';
import type { Refresher } from './refresh.ts';
import { mayBeRefusal } from './refusal.ts';
import { errorOf } from './reply.ts';
import type { Settings } from './settings.ts';
import type { Store } from './store.ts';
import { hasPendingLogouts, type StoredItem, sessionsLoggedOut } from './stored-item.ts';
import type { Turns } from './turns.ts';
import type { Credentials, SessionClient, SessionTokens, SignInOptions, SignupProfile } from './types.ts';

export interface Logins {
  readonly calls: Pick<SessionClient, 'login' | 'signup' | 'adoptSession'> & Pick<Internals, '_signIn'>;
  /** Whether one of the calls has begun and not yet ended. */
  areUnderWay(): boolean;
  /** The session that the last of the calls to get one brought. */
  latestSessionId(): string | undefined;
}

interface Parts {
  readonly api: Api;
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly turns: Turns;
  readonly refresher: Refresher;
  readonly pendingLogouts: PendingLogouts;
}

function whyCookiesWereDropped({ isBatonOnHttp, isOnBatonsHost }: Settings): string {
  const overHttp =
    "Baton's cookies are Secure, and came over http. Safari drops those even on localhost, so have `baton dev --https` or your dev server serve the page and /auth over https.";
  const otherSite = 'Put baseUrl on the same site as the page.';
  if (isOnBatonsHost) return isBatonOnHttp ? overHttp : 'Allow cookies for this site.';
  return isBatonOnHttp ? `${overHttp} In any browser: ${otherSite}` : otherSite;
}

/** The ways in which a new session becomes this client's own. */
export function createLogins(settings: Settings, parts: Parts): Logins {
  const { transport, usesRefreshCookie } = settings;
  const { api, store, accessToken, turns, refresher, pendingLogouts } = parts;
  let underWay = 0;
  let latestSessionId: string | undefined;
  /** The `mfa_token`s of logins with `remember: false`, which still holds when the code is given. */
  const unremembered = new Set<string | undefined>();

  function takeTurn(task: () => Promise<void>): Promise<void> {
    underWay++;
    return turns.take(task).finally(() => underWay--);
  }

  async function adoptTokensInTurn({ item: started }: Accepted): Promise<void> {
    await store.update((item) => {
      // Adopted twice: the stored refresh token may be the newer one by now.
      if (item.session?.sessionId === started.session?.sessionId) return item;
      // The server ends a session whose cookies are replaced, but it can't know of a replaced token.
      return { ...started, logouts: pendingLogouts.includingSessionOf(item) };
    });
    pendingLogouts.deliverInBackground();
  }

  /**
   * Script can't see the cookies, so only the server can say whether the browser kept them. Where it takes a
   * refresh to find out, that refresh saves what it learns.
   */
  async function checkCookiesInTurn({
    item,
    leaseId,
  }: Accepted): Promise<'login-stands' | 'settled-by-refresh'> {
    try {
      if (transport === 'cookie') {
        const reply = await api.get<SessionTokens>('session').catch(ignore);
        const heldId = reply?.body.session_id;
        const isAnother = heldId !== undefined && heldId !== item.session?.sessionId;
        if (!mayBeRefusal(reply) && !isAnother) return 'login-stands';
      }
      // `hybrid` holds a fresh token, which must be named to be replaced. `cookie` has stored no lease yet.
      await refresher.refreshInTurn(leaseId);
      return 'settled-by-refresh';
    } catch {
      // An outage proves nothing.
      return 'login-stands';
    }
  }

  async function adoptCookiesInTurn(accepted: Accepted): Promise<void> {
    // Another tab may have found the new session first, and logged out of it.
    const unlessLoggedOut = (change: (item: StoredItem) => StoredItem): Promise<StoredItem> =>
      store.update((item) =>
        sessionsLoggedOut(item).some((id) => id === latestSessionId) ? item : change(item),
      );
    // The old cookies are gone, so a logout or a retry key meant for them would now hit the new session.
    await unlessLoggedOut(({ session, reason }) => ({ session, reason }));
    if ((await checkCookiesInTurn(accepted)) === 'login-stands') {
      // A refresh that got no reply may still have rotated the token, so its key stays.
      await unlessLoggedOut(({ retryKey }) => ({ ...accepted.item, retryKey }));
      return;
    }
    const settled = store.current();
    // A pending logout means that the user signed out meanwhile, which says nothing about the cookies.
    if (settled.session || hasPendingLogouts(settled)) return;
    await store.update(() => ({ reason: 'cookies_blocked' }));
    throw new SessionError('cookies_blocked', `The cookies were blocked. ${whyCookiesWereDropped(settings)}`);
  }

  function adoptInTurn(accepted: Accepted): Promise<void> {
    latestSessionId = accepted.item.session?.sessionId;
    return usesRefreshCookie ? adoptCookiesInTurn(accepted) : adoptTokensInTurn(accepted);
  }

  /** A `bearer` session that is not to be remembered stays in memory, and leaves no device token. */
  const temporary = ({ item, leaseId }: Accepted): Accepted => ({
    leaseId,
    item: { ...item, isTemporary: true, deviceToken: undefined },
  });

  function signIn(
    route: string,
    options: SignInOptions,
    proof: Proof,
    onCreated?: () => void,
  ): Promise<void> {
    const { deviceName, remember, context } = options;
    return takeTurn(async () => {
      // If the reply sets cookies and is then lost, the next call must ask whose they are. This also finds a
      // broken storage before there is a session to lose.
      const { deviceToken } = await store.update((item) => ({ ...item, lease: undefined }));
      const askedAt = Date.now();
      const body = {
        transport,
        remember,
        context,
        device_name: deviceName,
        device_token: deviceToken,
        ...proof,
      };
      const reply = await api.post<SessionTokens & { created: true }>(route, body);
      // A signup under `email.required`, which signs nobody in.
      if (reply.status === 202 && route === 'signup') return;
      const isTemporary = remember === false || unremembered.has(proof.mfa_token);
      if (isTemporary && reply.body.mfa_token) unremembered.add(reply.body.mfa_token);
      const accepted = accessToken.accept(reply.body, askedAt);
      if (!accepted) throw errorOf(reply);
      if (reply.body.created) onCreated?.();
      await adoptInTurn(isTemporary && !usesRefreshCookie ? temporary(accepted) : accepted);
    });
  }

  const withPassword = (route: string, credentials: Credentials, profile?: SignupProfile): Promise<void> =>
    signIn(route, credentials, {
      username: credentials.username,
      password: credentials.password,
      ...profile,
    });

  return {
    areUnderWay: () => underWay > 0,
    latestSessionId: () => latestSessionId,
    calls: {
      _signIn: signIn,
      login: (credentials) => withPassword('login', credentials),
      signup: (credentials) =>
        withPassword('signup', credentials, { name: credentials.name, locale: credentials.locale }),
      adoptSession: (tokens) =>
        takeTurn(async () => {
          const accepted = accessToken.accept(tokens, Date.now());
          if (!accepted) throw new TypeError(`These are not the tokens of a ${transport} session.`);
          await adoptInTurn(accepted);
        }),
    },
  };
}
