import { readLink } from '/_local/client-email.js';
import { perform } from './actions.js';
import { email } from './auth.js';
import { byId } from './dom.js';

const KINDS = {
  verify: {
    title: 'Verify your address',
    button: 'Verify',
    outcome: 'The address is verified.',
    spend: (token) => email.verifyEmail({ token }),
  },
  reset: {
    title: 'Choose a new password',
    button: 'Reset password',
    outcome: 'The password is changed, and every session of the account has ended. Log in with the new one.',
    async spend(token, newPassword) {
      await email.resetPassword({ token, newPassword });
      // The form would otherwise still offer the old one.
      byId('password').value = newPassword;
    },
  },
};

let opened;

function showLinkInAddress() {
  const link = readLink(location.hash);
  if (!link) return;
  opened = link;
  // A token opens the account, so it does not stay in the address bar.
  history.replaceState(null, '', location.pathname);
  byId('link-title').textContent = KINDS[link.action].title;
  byId('link-submit').textContent = KINDS[link.action].button;
  byId('link-password').hidden = byId('new-password').disabled = link.action !== 'reset';
  byId('link-problem').textContent = byId('link-outcome').textContent = byId('new-password').value = '';
  byId('link').hidden = byId('link-form').hidden = false;
  byId('link-title').focus();
}

async function spend(link, newPassword) {
  const kind = KINDS[link.action];
  byId('link-problem').textContent = '';
  const error = await kind.spend(link.token, newPassword).catch((cause) => cause);
  // Another link has been opened meanwhile.
  if (link !== opened) return;
  if (error) {
    byId('link-problem').textContent = error.message;
    return;
  }
  byId('link-title').focus();
  byId('link-form').hidden = true;
  byId('link-outcome').textContent = kind.outcome;
}

export function setUpLinkPanel() {
  byId('link-form').addEventListener('submit', (event) => {
    event.preventDefault();
    const [link, newPassword] = [opened, byId('new-password').value];
    perform(KINDS[link.action].title, () => spend(link, newPassword));
  });
  // A link in this page's own inbox differs only after the #, so it loads no page.
  addEventListener('hashchange', showLinkInAddress);
  showLinkInAddress();
}
