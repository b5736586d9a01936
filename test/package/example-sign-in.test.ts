// The notes app's other ways to sign in, with a virtual authenticator and the runner's stand-in provider.
// Also the user's name and the deletion of their account, which a provider has a part in.
import { readFileSync } from 'node:fs';
import { TOTP } from 'otpauth';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startChromium } from '../browser/chromium.ts';
import { PASSWORD } from '../support/password.ts';
import { copyExample, startDev } from './example-app.ts';
import {
  addNote,
  addressOf,
  alertWith,
  beginSignUp,
  button,
  codeField,
  enterCode,
  expectAccessible,
  expectFocusOn,
  expectNotes,
  field,
  follow,
  heading,
  loseNextReply,
  rowsOf,
  signUp,
  submitCredentials,
} from './example-page.ts';

let dev;
let skippedSeconds = 0;
beforeAll(async () => {
  dev = await startDev(await copyExample());
});
afterAll(() => dev?.pressCtrlC());
const newProfile = await startChromium();

async function skip(seconds) {
  skippedSeconds += seconds;
  await dev.control('clock', { advance_seconds: seconds });
}
const letSignInAge = () => skip(11 * 60);

async function onNewDevice(path = '/') {
  const profile = await newProfile({ baseURL: dev.siteUrl });
  profile.setDefaultTimeout(60_000);
  const page = await profile.newPage();
  await page.goto(path);
  return page;
}

async function onAccountScreen(name) {
  const page = await onNewDevice();
  await signUp(page, dev, name);
  await follow(page, 'Account');
  return page;
}

const dialog = (page, name) => page.getByRole('dialog', { name });
const confirming = (page) => dialog(page, 'Confirm it is you');
const outcome = (page, hasText) => page.getByRole('status').filter({ hasText }).waitFor();

async function enter(scope, label, text) {
  await field(scope, label).fill(text);
  await field(scope, label).press('Enter');
}

/** Presses a button, and then the one that answers its question. */
async function press(page, name, answer) {
  await button(page, name).click();
  await button(page.getByRole('dialog'), answer).click();
}

async function signOut(page) {
  await button(page, 'Sign out').click();
  await heading(page, 'Sign in').waitFor();
}

const atProvider = (page) => heading(page, 'Stand-in for google').waitFor();

async function continueAs(page, name, label = 'Continue with Google') {
  await button(page, label).click();
  await atProvider(page);
  await enter(page, 'Email address', addressOf(name));
}

/** Goes through the QR code and the recovery codes. `nextCode` gives a code that has not been used. */
async function scanAndSave(page) {
  const scan = dialog(page, 'Scan with your authenticator app');
  const app = new TOTP({ secret: (await scan.locator('code').textContent()).replaceAll(' ', '') });
  async function nextCode() {
    await skip(30);
    return app.generate({ timestamp: Date.now() + skippedSeconds * 1000 });
  }
  await enter(scan, 'Code from your app', await nextCode());
  await rowsOf(page, 'Recovery codes').first().waitFor();
  return { nextCode, recoveryCodes: await rowsOf(page, 'Recovery codes').allTextContents() };
}

test('a passkey is added, renamed, used by button, by autofill and to confirm, and removed', async () => {
  const page = await onNewDevice();
  // A virtual authenticator answers an autofill request at once, so those are held back until they are wanted.
  await page.addInitScript(() => {
    const isAvailable = async () => localStorage.getItem('autofill') === 'on';
    PublicKeyCredential.isConditionalMediationAvailable = isAvailable;
  });
  await page.reload();
  await signUp(page, dev, 'ada');
  await follow(page, 'Account');
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('WebAuthn.enable');
  await devtools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });

  await button(page, 'Add a passkey').click();
  await outcome(page, 'The passkey was added.');
  await button(page, 'Add a passkey').click();
  await alertWith(page, 'already has a passkey').waitFor();
  await page.getByRole('button', { name: /^Rename/ }).click();
  await enter(page, 'Name', '<b>Laptop</b>');
  await heading(page, '<b>Laptop</b>').waitFor();
  await expectAccessible(page);

  await signOut(page);
  await button(page, 'Continue with Google').waitFor();
  await expectAccessible(page);
  await button(page, 'Sign in with a passkey').click();
  await page.getByText('Last used').waitFor();

  await signOut(page);
  expect(await field(page, 'Email address').getAttribute('autocomplete')).toBe('username webauthn');
  await page.evaluate(() => localStorage.setItem('autofill', 'on'));
  await page.goto('/account');
  await heading(page, 'Passkeys').waitFor();

  await letSignInAge();
  await press(page, 'Remove <b>Laptop</b>', 'Remove');
  await button(confirming(page), 'Use a passkey').waitFor();
  await expectAccessible(page);
  await button(page, 'Use a passkey').click();
  await outcome(page, 'The passkey was removed.');
  await expectFocusOn(heading(page, 'Passkeys'));

  await signOut(page);
  await alertWith(page, 'That passkey was not accepted').waitFor();
});

test('one-time codes are turned on, asked for, recovered from, and turned off', async () => {
  const page = await onAccountScreen('bob');
  await button(page, 'Turn on').click();
  await enter(page, 'Current password', PASSWORD);
  await page.getByRole('img', { name: 'QR code of your key' }).waitFor();
  await enter(page, 'Code from your app', 'wrong');
  await alertWith(page, 'That code is wrong').waitFor();
  await expectAccessible(page);
  const { nextCode, recoveryCodes } = await scanAndSave(page);
  await expectAccessible(page);
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
  expect(readFileSync(await file.path(), 'utf8')).toBe(`${recoveryCodes.join('\n')}\n`);
  await button(page, 'I have saved them').click();
  await outcome(page, 'One-time codes are on');

  await signOut(page);
  await submitCredentials(page, 'bob');
  await expectFocusOn(field(page, 'Code from your app'));
  await expectAccessible(page);
  await skip(301);
  await enter(page, 'Code from your app', await nextCode());
  await alertWith(page, 'That took too long').waitFor();
  await submitCredentials(page, 'bob');
  await button(page, 'Use a recovery code').click();
  await enter(page, 'Recovery code', recoveryCodes[0]);
  await page.getByText('9 recovery codes left').waitFor();

  await signOut(page);
  await button(page, 'Email me a code').click();
  await heading(page, 'Sign in with a code').waitFor();
  await enter(page, 'Email address', addressOf('bob'));
  await codeField(page).waitFor();
  await enterCode(page, await dev.codeTo(addressOf('bob')));
  await enter(page, 'Code from your app', await nextCode());
  await heading(page, 'Your account').waitFor();

  await letSignInAge();
  await press(page, 'Replace recovery codes', 'Replace');
  await enter(confirming(page), 'Current password', 'not the password');
  await alertWith(page, 'Your current password is wrong.').waitFor();
  await enter(confirming(page), 'Current password', PASSWORD);
  await enter(confirming(page), 'Code from your app', await nextCode());
  await button(page, 'I have saved them').click();
  await page.getByText('10 recovery codes left').waitFor();

  await press(page, 'Turn off', 'Turn off');
  await outcome(page, 'One-time codes are off.');
});

test('a provider joins an account only when its owner links it', async () => {
  const page = await onAccountScreen('cy');
  const stranger = await onNewDevice();
  await button(stranger, 'Continue with Google').click();
  await atProvider(stranger);
  await expectAccessible(stranger);
  await button(stranger, 'Decline').click();
  await alertWith(stranger, 'was cancelled').waitFor();
  await continueAs(stranger, 'cy');
  await alertWith(stranger, 'That address already has an account').waitFor();

  await letSignInAge();
  await continueAs(page, 'cy', 'Link Google');
  await enter(confirming(page), 'Current password', PASSWORD);
  await outcome(page, 'You can now sign in with Google.');
  expect(page.url()).toBe(`${dev.siteUrl}/account`);

  await stranger.goto('/devices');
  await continueAs(stranger, 'cy');
  await heading(stranger, 'Your devices').waitFor();
  await press(page, 'Unlink Google', 'Unlink');
  await outcome(page, 'Google was unlinked.');
});

test('a user with no password confirms at the provider, and can go on with the action afterwards', async () => {
  const page = await onNewDevice();
  await continueAs(page, 'di');
  await addNote(page, 'Keep me');
  await follow(page, 'Account');
  await page.getByRole('link', { name: 'Set a password by email' }).waitFor();
  await expectAccessible(page);

  await letSignInAge();
  await button(page, 'Turn on').click();
  await continueAs(page, 'di');
  await button(dialog(page, 'Do you still want to'), 'Turn one-time codes on').click();
  const { nextCode } = await scanAndSave(page);
  await button(page, 'I have saved them').click();

  await letSignInAge();
  await follow(page, 'Notes');
  await press(page, 'Delete all notes', 'Delete all');
  await button(confirming(page), 'Continue with Google').waitFor();
  expect(await field(page, 'Current password').count()).toBe(0);
  await button(confirming(page), 'Cancel').click();
  await press(page, 'Delete all notes', 'Delete all');
  await continueAs(page, 'someone-else');
  await alertWith(page, 'not the Google account that you have linked').waitFor();
  await expectNotes(page, ['Keep me']);
  await continueAs(page, 'di');
  await enter(confirming(page), 'Code from your app', await nextCode());
  await heading(page, 'No notes yet').waitFor();

  await signOut(page);
  await continueAs(page, 'di');
  await enter(page, 'Code from your app', await nextCode());
  await heading(page, 'Your notes').waitFor();

  // It is not the last way in, since a mailed code remains.
  await follow(page, 'Account');
  await press(page, 'Unlink Google', 'Unlink');
  await outcome(page, 'Google was unlinked.');
});

test('a task that waits across a visit to the provider never runs by itself', async () => {
  const page = await onNewDevice();
  await continueAs(page, 'fay');
  await addNote(page, 'Old');
  const notes = ['Old'];
  for (const cancels of [false, true]) {
    await letSignInAge();
    await press(page, 'Delete all notes', 'Delete all');
    await button(page, 'Continue with Google').click();
    await atProvider(page);
    await page.goBack();
    if (cancels) {
      // This browser loads the page afresh. One that kept it would still show the dialog.
      await press(page, 'Delete all notes', 'Delete all');
      await button(confirming(page), 'Cancel').click();
    }
    notes.unshift(`Note ${notes.length}`);
    await addNote(page, notes[0]);
    await page.goForward();
    await enter(page, 'Email address', addressOf('fay'));
    if (!cancels) {
      await dialog(page, 'Do you still want to delete all your notes?').waitFor();
      await expectAccessible(page);
      await button(page, 'Cancel').click();
    }
    await expectNotes(page, notes);
    expect(await page.getByRole('dialog').count()).toBe(0);
  }
  await page.reload();
  await expectNotes(page, notes);
});

test('a provider that vouches for no address makes no account', async () => {
  const page = await onNewDevice();
  await button(page, 'Continue with Google').click();
  await page.getByLabel('has not verified').check();
  await enter(page, 'Email address', addressOf('eve'));
  await alertWith(page, 'You need a verified email address').waitFor();
  expect(await page.title()).toBe('Sign in · Notes');
});

const greeting = (page) => page.locator('.greeting');
const expectGreeting = (page, text) =>
  expect.poll(() => greeting(page).textContent(), { timeout: 60_000 }).toBe(text);

test('a user is greeted by the name that they give, and it stays text within the layout', async () => {
  const page = await onNewDevice('/sign-up');
  const nameField = field(page, 'Name (optional)');
  expect(await nameField.getAttribute('autocomplete')).toBe('name');
  await nameField.fill('🌻'.repeat(201));
  await submitCredentials(page, 'gil');
  await alertWith(page, 'A name can have up to 200 characters, and this one has 201.').waitFor();
  await nameField.fill(' <b>Gil</b>\t🌻 ');
  await page.keyboard.press('Enter');
  await button(page, 'Correct the address').click();
  await submitCredentials(page, 'gil');
  await button(page, 'Send a new code').click();
  await outcome(page, 'A new code is on its way.');
  await enterCode(page, await dev.codeTo(addressOf('gil')));
  await expectGreeting(page, 'Hello, <b>Gil</b> 🌻');

  const longest = `ليلى${'ب'.repeat(195)}!`;
  await follow(page, 'Account');
  await button(page, 'Change name').click();
  await loseNextReply(page, '/auth/account');
  await enter(page, 'Name (optional)', longest);
  await alertWith(page, 'not answering').waitFor();
  await button(page, 'Cancel').click();
  await page.getByText(longest).waitFor();
  await expectAccessible(page);
  await follow(page, 'Notes');
  await expectGreeting(page, `Hello, ${longest}`);
  await expectAccessible(page);
  expect(
    await greeting(page).evaluate((line) => [line, line.lastChild].map((each) => each.matches(':dir(rtl)'))),
  ).toEqual([false, true]);

  await follow(page, 'Account');
  await button(page, 'Change name').click();
  await enter(page, 'Name (optional)', '');
  await outcome(page, 'Your account has no name now.');
  await follow(page, 'Notes');
  await expectGreeting(page, 'Hello there');
});

test('a deletion whose reply is lost shows in every tab, and leaves nothing on the device', async () => {
  const page = await onAccountScreen('hal');
  const { user_id } = await page.evaluate(async () => (await fetch('/auth/account')).json());
  const other = await page.context().newPage();
  await other.goto('/');
  await field(other, 'New note').fill('An unsaved secret');
  await other.evaluate(() => sessionStorage.setItem('notes.task', '{"id": "hal@example.org"}'));

  await page.route('/auth/account', (route) => route.abort());
  await press(page, 'Delete account', 'Delete');
  await alertWith(page, 'may or may not be deleted').waitFor();
  await page.unroute('/auth/account');

  await loseNextReply(page, '/auth/account');
  await button(page, 'Delete account').click();
  await expectAccessible(page);
  await button(dialog(page, 'Delete your account?'), 'Delete').click();
  for (const tab of [page, other]) {
    await outcome(tab, 'Your account was deleted.');
    expect(await tab.getByRole('alert').count()).toBe(0);
    const kept = await tab.evaluate(() => JSON.stringify([localStorage, sessionStorage, document.cookie]));
    expect(kept).not.toMatch(new RegExp(`hal@|${user_id}`));
  }
  expect(await other.evaluate(() => dispatchEvent(new Event('beforeunload', { cancelable: true })))).toBe(
    true,
  );

  // The address is free again, and the next account's code outlasts a reload.
  await beginSignUp(page, 'hal');
  await page.reload();
  await enterCode(page, await dev.codeTo(addressOf('hal')));
  await heading(page, 'No notes yet').waitFor();
});

test('a provider brings a name, and a deletion that waits for it is asked about again', async () => {
  const page = await onNewDevice();
  await button(page, 'Continue with Google').click();
  await field(page, 'Name').fill('Ida Rhodes');
  await enter(page, 'Email address', addressOf('ida'));
  await expectGreeting(page, 'Hello, Ida Rhodes');
  const phone = await onNewDevice('/account');
  await continueAs(phone, 'ida');
  await button(phone, 'Delete account').waitFor();

  await letSignInAge();
  await follow(page, 'Account');
  await press(page, 'Delete account', 'Delete');
  await continueAs(page, 'ida');
  await button(dialog(page, 'Do you still want to delete your account?'), 'Delete your account').click();
  await outcome(page, 'Your account was deleted.');

  // This device can't tell a deletion from a sign-out, and claims neither.
  await press(phone, 'Delete account', 'Delete');
  await alertWith(phone, 'may not have been deleted').waitFor();
});
