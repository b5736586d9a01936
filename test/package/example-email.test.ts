import { afterAll, beforeAll, expect, test } from 'vitest';
import { startChromium } from '../browser/chromium.ts';
import { PASSWORD } from '../support/password.ts';
import { copyExample, startDev } from './example-app.ts';
import {
  addressOf,
  alertWith,
  button,
  expectAccessible,
  expectFocusOn,
  field,
  follow,
  heading,
  returnToTab,
  signIn,
  signUp,
  submitCredentials,
} from './example-page.ts';

const NEW_PASSWORD = 'quite another string of words';

let project;
let dev;
beforeAll(async () => {
  project = await copyExample();
  dev = await startDev(project);
});
afterAll(() => dev?.pressCtrlC());
const newProfile = await startChromium();

async function onNewDevice(url = '/') {
  const profile = await newProfile({ baseURL: dev.siteUrl });
  profile.setDefaultTimeout(60_000);
  const page = await profile.newPage();
  await page.goto(url);
  return page;
}

async function signedUp(name) {
  const page = await onNewDevice();
  await signUp(page, name);
  return page;
}

/** The links in a user's mail that have this action, oldest first. */
async function linksTo(name, action) {
  const messages = await dev.mailTo(addressOf(name));
  return messages.flatMap(({ text }) => text.match(new RegExp(`^http\\S+#action=${action}\\S+$`, 'm')) ?? []);
}

/** Fills in fields by their labels, and presses Enter in the last. */
async function submit(page, values) {
  for (const [label, text] of Object.entries(values)) await field(page, label).fill(text);
  await page.keyboard.press('Enter');
}

async function askForReset(page, name) {
  await heading(page, 'Reset your password').waitFor();
  await submit(page, { 'Email address': addressOf(name) });
  await heading(page, 'Check your email').waitFor();
  return (await linksTo(name, 'reset')).at(-1);
}

async function verify(page, link) {
  await page.goto(link);
  await button(page, 'Verify my address').click();
  await heading(page, 'Your address is verified').waitFor();
}

async function expectScreen(page, title) {
  await heading(page, title).waitFor();
  await expectFocusOn(heading(page, title));
}

const reminder = (page) => page.getByRole('link', { name: 'verify your email address' });
const addressCard = (page) => page.getByRole('region', { name: 'Email address' });
const nextTab = (page, action) =>
  Promise.all([page.context().waitForEvent('page'), action()]).then(([tab]) => tab);

test('a newcomer finds the mail, and verifies their address', async () => {
  expect(dev.output()).toContain(`Read it at ${dev.siteUrl}/_local/inbox`);
  const page = await signedUp('alice');
  await page.getByRole('banner').getByText('Signed in as alice@example.com').waitFor();
  await reminder(page).click();
  await addressCard(page).getByText('Not verified').waitFor();
  await expectAccessible(page);

  const inbox = await nextTab(page, () => follow(page, 'local inbox'));
  const message = inbox.getByRole('listitem').filter({ hasText: 'To alice@example.com' });
  const tab = await nextTab(inbox, () => message.getByRole('link').click());
  await heading(tab, 'Verify your address').waitFor();
  await expectAccessible(tab);
  await button(tab, 'Verify my address').click();
  await expectScreen(tab, 'Your address is verified');
  await expectAccessible(tab);

  await returnToTab(page);
  await addressCard(page).getByText('Verified', { exact: true }).waitFor();
  await follow(page, 'Notes');
  await heading(page, 'No notes yet').waitFor();
  expect(await reminder(page).count()).toBe(0);
});

test('a user who has forgotten the password resets it, which signs the other device out', async () => {
  const laptop = await signedUp('bea');
  await verify(laptop, (await linksTo('bea', 'verify'))[0]);
  await follow(laptop, 'Go to your notes');
  await heading(laptop, 'No notes yet').waitFor();

  const phone = await onNewDevice();
  await follow(phone, 'Forgot your password?');
  await heading(phone, 'Reset your password').waitFor();
  await expectAccessible(phone);
  const link = await askForReset(phone, 'bea');
  await expectAccessible(phone);

  await phone.goto(link);
  await submit(phone, { 'New password': 'short' });
  await alertWith(phone, 'at least 12 characters').waitFor();
  await expectAccessible(phone);
  await submit(phone, { 'New password': NEW_PASSWORD });
  await expectScreen(phone, 'Your password was changed');
  await expectAccessible(phone);
  await follow(phone, 'Sign in');
  await submitCredentials(phone, 'bea');
  await alertWith(phone, 'is wrong').waitFor();
  await signIn(phone, 'bea', NEW_PASSWORD);

  await follow(laptop, 'Devices');
  await laptop.getByText('This device was signed out.').waitFor();
});

test.each([
  ['verify', 'Verify your address', 'Verify my address', 'Your address is verified'],
  ['reset', 'Choose a new password', 'Save password', 'Your password was changed'],
])(
  'a %s link outlasts a scanner, a second opening and a reload, and leaves no trace',
  async (action, title, label, done) => {
    const name = `carol-${action}`;
    const page = await signedUp(name);
    await page.goto('/forgot-password');
    await askForReset(page, name);
    const [link] = await linksTo(name, action);

    const scanner = await onNewDevice(link);
    await heading(scanner, title).waitFor();
    await scanner.waitForLoadState('networkidle');

    for (const open of [() => page.goto(link), () => page.goto(link), () => page.reload()]) {
      await open();
      await page.waitForFunction(() => location.hash === '');
      await heading(page, title).waitFor();
    }
    const entries = await page.evaluate(() => navigation.entries().map(({ url }) => url));
    expect(entries).toContain(`${dev.siteUrl}/link`);
    expect(entries.join()).not.toContain('token');

    if (action === 'reset') await field(page, 'New password').fill(NEW_PASSWORD);
    await button(page, label).click();
    await heading(page, done).waitFor();
    // A reset ends this tab's own session too, and the screen must outlast that.
    await page.getByRole('link', { name: action === 'reset' ? 'Sign in' : 'Go to your notes' }).waitFor();
    expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain('token');
    await page.reload();
    await heading(page, 'No link is open').waitFor();
  },
);

test('a second link in the same tab replaces the first, and a dead link offers a new one', async () => {
  await signedUp('dave');
  const page = await onNewDevice('/forgot-password');
  const resetLink = await askForReset(page, 'dave');
  const [verifyLink] = await linksTo('dave', 'verify');

  await page.goto(resetLink);
  await heading(page, 'Choose a new password').waitFor();
  await verify(page, verifyLink);
  await page.goto(verifyLink);
  await button(page, 'Verify my address').click();
  await heading(page, 'This link no longer works').waitFor();
  await expectAccessible(page);

  await dev.control('clock', { advance_seconds: 31 * 60 });
  await page.goto(resetLink);
  await submit(page, { 'New password': NEW_PASSWORD });
  await heading(page, 'This link no longer works').waitFor();
  await follow(page, 'Ask for a new link');
  await page.goto(await askForReset(page, 'dave'));
  await submit(page, { 'New password': NEW_PASSWORD });
  await heading(page, 'Your password was changed').waitFor();
});

test('a user asks for the link again, and then moves to another address', async () => {
  const page = await signedUp('erin');
  await follow(page, 'Account');
  await button(page, 'Send the link again').click();
  await submit(page, { 'Current password': 'not the right password' });
  await alertWith(page, 'Your current password is wrong.').waitFor();
  await submit(page, { 'Current password': PASSWORD });
  await page.getByText('A link is on its way to erin@example.com.').waitFor();
  await expectFocusOn(button(page, 'Send the link again'));
  const links = await linksTo('erin', 'verify');
  expect(links).toHaveLength(2);
  await verify(page, links[1]);

  await follow(page, 'Account');
  await addressCard(page).getByText('Verified', { exact: true }).waitFor();
  await button(page, 'Change address').click();
  await submit(page, { 'New email address': addressOf('erin'), 'Current password': PASSWORD });
  await alertWith(page, 'That is your address already.').waitFor();
  await expectAccessible(page);
  const moved = `erin.${'x'.repeat(55)}`;
  await submit(page, { 'New email address': addressOf(moved) });
  await page.getByText(`A link is on its way to ${addressOf(moved)}.`).waitFor();
  await page.getByText(`It changes to ${addressOf(moved)}`).waitFor();
  expect(await page.getByRole('banner').innerText()).toContain('erin@example.com');

  await verify(page, (await linksTo(moved, 'verify'))[0]);
  await page.getByText(`Signed in as ${addressOf(moved)}`).waitFor();
  await expectAccessible(page);
  expect((await dev.mailTo(addressOf('erin'))).at(-1).subject).toMatch(/address .* was changed/);
  // The first address is still the account's username.
  for (const name of [moved, 'erin']) await signIn(await onNewDevice(), name);
});

test('a change of password keeps this device signed in, and signs the other out', async () => {
  const laptop = await signedUp('frank');
  const phone = await onNewDevice();
  await signIn(phone, 'frank');
  await reminder(phone).waitFor();
  await heading(phone, 'No notes yet').waitFor();

  await follow(laptop, 'Account');
  await button(laptop, 'Change password').click();
  await submit(laptop, { 'Current password': PASSWORD, 'New password': 'short' });
  await alertWith(laptop, 'at least 12 characters').waitFor();
  await expectAccessible(laptop);
  await submit(laptop, { 'New password': NEW_PASSWORD });
  await laptop.getByText('Your password was changed').waitFor();
  await follow(laptop, 'Devices');
  await laptop.getByText('This device', { exact: true }).waitFor();

  await follow(phone, 'Devices');
  await phone.getByText('This device was signed out.').waitFor();
  await submitCredentials(phone, 'frank', NEW_PASSWORD);
  await heading(phone, 'Your devices').waitFor();
});

// This one changes the app, so it comes last.
test('with MUST_VERIFY_FIRST, a new user gets in only after the link', async () => {
  const file = 'common/account.ts';
  project.write(file, project.read(file).replace('= false', '= true'));
  await expect.poll(dev.output, { timeout: 180_000 }).toMatch(/^reloaded/m);

  const page = await onNewDevice('/sign-up');
  await submitCredentials(page, 'grace');
  await expectScreen(page, 'Check your email');
  await expectAccessible(page);
  await follow(page, 'sign in');
  await submitCredentials(page, 'grace');
  await alertWith(page, 'open the link in your email first').waitFor();

  await verify(page, (await linksTo('grace', 'verify'))[0]);
  await follow(page, 'Sign in');
  await signIn(page, 'grace');
});
