import { afterEachAction, perform } from './actions.js';
import { setUpApiPanel } from './api-panel.js';
import { auth, isSignedIn } from './auth.js';
import { setUpDevicesPanel } from './devices-panel.js';
import { byId, element } from './dom.js';
import { setUpInboxPanel, showInbox } from './inbox-panel.js';
import { setUpLinkPanel } from './link-panel.js';
import { setUpSignInPanel, showSignOutReason } from './sign-in-panel.js';
import { STORIES } from './stories.js';
import { showLesson, showProblem } from './timeline.js';
import { showCountdown } from './token-panel.js';

function storyButton({ title, hint, play }) {
  const button = element('button', '', title, element('span', 'hint', hint));
  button.addEventListener('click', () =>
    perform(title, async () => {
      if (!isSignedIn()) return showProblem('Start a session first.');
      const lesson = await play();
      if (lesson) showLesson(lesson);
      // On a narrow screen the timeline is below the buttons.
      byId('timeline').firstElementChild.scrollIntoView({ block: 'nearest' });
    }),
  );
  return button;
}

function showState(state) {
  const view = state.status === 'signed-in' ? 'signed-in' : 'signed-out';
  const hadFocus = document.activeElement !== document.body;
  for (const part of document.querySelectorAll('[data-shown]')) part.hidden = part.dataset.shown !== view;
  byId('stories').disabled = view === 'signed-out';
  showSignOutReason(state);
  // What had the focus is now hidden or disabled.
  if (hadFocus) byId(view === 'signed-in' ? 'access-title' : 'sign-in-title').focus();
}

const hasEmail = await setUpInboxPanel();
byId('own-origin').textContent = location.origin;
afterEachAction(showInbox);
setUpSignInPanel({ hasEmail });
setUpApiPanel();
setUpDevicesPanel();
byId('stories').append(...STORIES.map(storyButton));
byId('refresh').addEventListener('click', () => perform('Refresh', auth.refresh));
byId('logout').addEventListener('click', () => perform('Log out', auth.logout));
setInterval(showCountdown, 250);

showState(await auth.restore());
auth.subscribe(showState);
if (hasEmail) setUpLinkPanel();
if (isSignedIn()) perform('Pick up the saved session', auth.getAccessToken);
