import { perform } from './actions.js';
import { auth, codeToken, email, isSignedIn, totp } from './auth.js';
import { byId } from './dom.js';
import { setUpMailedCodeForm, showMailedCodeForm } from './mailed-code-form.js';
import { shared } from './shared.js';
import { showLesson } from './timeline.js';
import { forgetTokens } from './token-names.js';

const SAMPLE_PASSWORD = 'pass it on, never drop it';

const lastUsername = shared('username', '');

const SIGN_OUT_REASONS = {
  expired: 'Signed out: the session expired.',
  revoked: 'Signed out: the session was ended from elsewhere.',
  token_reuse: 'Signed out: a spent refresh token was replayed, so it may have been stolen.',
  account_deleted: 'Signed out: the account was deleted.',
  unknown: 'Signed out: the server no longer knows this session.',
};

/** The first button is the one that Enter presses. */
function prefer(method) {
  const actions = byId('sign-in-actions');
  for (const button of actions.children) button.classList.toggle('primary', button.value === method);
  actions.prepend(actions.querySelector('.primary'));
}

function showCodeField(isShown) {
  const field = byId('code');
  for (const part of [field, ...field.labels]) part.hidden = !isShown;
  field.value = '';
  if (!isShown) return;
  prefer('login');
  field.focus();
}

/** A real app keeps the `mfaToken` while it asks for the code. This form simply starts again, with the code filled in. */
async function withAnyCode(firstStep) {
  const code = byId('code').value;
  try {
    await firstStep;
  } catch (error) {
    if (!error.mfaToken) throw error;
    showCodeField(true);
    if (!code) throw error;
    await totp.login({ mfaToken: error.mfaToken, code });
  }
  showCodeField(false);
}

export function showUsername() {
  byId('who').textContent = lastUsername.get();
}

async function signIn(method, username, password) {
  byId('sign-in-problem').textContent = '';
  forgetTokens();
  showMailedCodeForm(false);
  try {
    await withAnyCode(auth[method]({ username, password, deviceName: 'Browser' }));
  } catch (error) {
    byId('sign-in-problem').textContent = error.message;
    return;
  }
  lastUsername.set(username);
  showUsername();
  prefer('login');
  // Under `email.required`, a signup gives no session.
  if (isSignedIn()) return;
  if (!codeToken) return showLesson('Open the link in the inbox below, and then log in.');
  showMailedCodeForm(true);
  showLesson(
    'Type the code from the inbox below. If the address has an account already, its mail has no code.',
  );
}

async function askForReset(username) {
  byId('sign-in-problem').textContent = '';
  await email.forgotPassword({ username });
  showLesson(
    'The reply is the same for any name. If the account has an address, a link is in the inbox below.',
  );
}

/** @param {{status: string, reason?: string, error?: Error}} state */
export function showSignOutReason(state) {
  byId('sign-in-problem').textContent = state.error?.message ?? SIGN_OUT_REASONS[state.reason] ?? '';
}

/** @param {{hasEmail: boolean}} options */
export function setUpSignInPanel({ hasEmail }) {
  const knownName = lastUsername.get();
  if (knownName) prefer('login');
  showUsername();
  const sampleName = `ada-${Math.random().toString(36).slice(2, 6)}${hasEmail ? '@example.com' : ''}`;
  byId('username').value = knownName || sampleName;
  byId('password').value = SAMPLE_PASSWORD;
  setUpMailedCodeForm();
  byId('forgot').hidden = !hasEmail;
  byId('forgot').addEventListener('click', () => {
    if (byId('username').reportValidity())
      perform('Forgot password', () => askForReset(byId('username').value));
  });
  byId('sign-in').addEventListener('submit', (event) => {
    event.preventDefault();
    const { value: method, textContent: title } = event.submitter;
    perform(title, () => signIn(method, byId('username').value, byId('password').value));
  });
}
