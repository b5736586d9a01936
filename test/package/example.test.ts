import { Template } from 'aws-cdk-lib/assertions';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startChromium } from '../browser/chromium.ts';
import { PASSWORD } from '../support/password.ts';
import { copyExample, fallbackOf, resourcesOf, serveBuiltSite, startDev } from './example-app.ts';
import {
  addNote,
  addressOf,
  alertWith,
  beginSignUp,
  button,
  clickAsSecondOfTwo,
  codeField,
  editNote,
  enterCode,
  expectAccessible,
  expectFocusOn,
  expectNotes,
  field,
  follow,
  heading,
  holdRequests,
  loseNextReply,
  returnToTab,
  rowsOf,
  signIn,
  signUp,
  startEdit,
  submitCredentials,
} from './example-page.ts';

// One copy of examples/notes serves all the tests, and the later ones read what `cdk synth` wrote.
let project;
beforeAll(async () => {
  project = await copyExample();
});
const newProfile = await startChromium();

test('its source passes the type check', () => project.run('npm', ['run', 'typecheck']));

const settingsOf = (bundle) =>
  JSON.stringify(
    resourcesOf(project, 'AWS::Lambda::Function').find(({ Description }) => Description === `Baton ${bundle}`)
      ?.Environment,
  );

test('cdk synth takes a provider, and says what to do if the mail has no sender', async () => {
  const secretArn = 'arn:aws:secretsmanager:eu-west-1:123456789012:secret:google-AbCdEf';
  const context = ['--context', 'providerClientId=the-id', '--context', `providerSecretArn=${secretArn}`];
  const { stderr } = await project.run('npx', ['cdk', 'synth', '--quiet', ...context]);
  expect(stderr).toMatch(/needs a sender.*"mailFrom"/);
  expect(settingsOf('providers')).toMatch(/accounts\.google\.com.*the-id.*google-AbCdEf/);
});

test('cdk synth builds the site and puts Baton and the API on its origin, with no warning', async () => {
  const args = ['cdk', 'synth', '--strict', '--quiet', '--context', 'mailFrom=notes@example.org'];
  const { stderr } = await project.run('npx', args, { DEV_SITE_URL: 'http://localhost:5173' });
  expect(stderr).not.toMatch(/warning|deprecated|not configured/i);

  const [{ DistributionConfig }] = resourcesOf(project, 'AWS::CloudFront::Distribution');
  expect(DistributionConfig.CacheBehaviors.map(({ PathPattern }) => PathPattern).sort()).toEqual([
    '/.well-known/jwks.json',
    '/.well-known/openid-configuration',
    '/api/*',
    '/auth/*',
  ]);
  expect(DistributionConfig.DefaultCacheBehavior).toMatchObject({
    FunctionAssociations: [{ EventType: 'viewer-request' }],
    ResponseHeadersPolicyId: expect.anything(),
  });
  expect(resourcesOf(project, 'Custom::CDKBucketDeployment')).toMatchObject([
    { DestinationBucketKeyPrefix: 'assets/', Prune: false },
    { Exclude: ['assets/*'], SystemMetadata: { 'cache-control': 'no-cache' } },
  ]);
});

test('links in mail lead to the distribution, and that makes no cycle', () => {
  const settings = settingsOf('mailer');
  expect(settings).toMatch(/https:\/\/",\{"Fn::GetAtt":\["SiteDistribution\w+","DomainName"\]\},"\/link/);
  expect(settings).toContain('notes@example.org');
  expect(() => Template.fromString(project.read('cdk.out/Notes.template.json'))).not.toThrow();
});

test('with no client id there is no provider, and passkeys belong to the distribution', () => {
  expect(settingsOf('providers')).toBeUndefined();
  expect(settingsOf('passkeys')).toMatch(/rpId\\":\\"",\{"Fn::GetAtt":\["SiteDistribution/);
  expect(settingsOf('passkeys')).not.toContain('localhost');
});

test('the API has a rate limit, and each function only the actions that it uses', () => {
  const [{ DefaultRouteSettings }] = resourcesOf(project, 'AWS::ApiGatewayV2::Stage');
  expect(DefaultRouteSettings.ThrottlingRateLimit).toBe(25);

  const actionsOf = (name) =>
    resourcesOf(project, 'AWS::IAM::Policy')
      .find(({ PolicyName }) => PolicyName.startsWith(name))
      .PolicyDocument.Statement.flatMap(({ Action }) => Action)
      .sort();
  expect(actionsOf('BackendHandler')).toEqual([
    'dynamodb:ConditionCheckItem',
    'dynamodb:DeleteItem',
    'dynamodb:GetItem',
    'dynamodb:GetItem',
    'dynamodb:PutItem',
    'dynamodb:Query',
    'dynamodb:UpdateItem',
  ]);
  expect(actionsOf('BackendEraser')).toEqual(['dynamodb:DeleteItem', 'dynamodb:PutItem', 'dynamodb:Query']);
});

test('S3 may say that a file is missing, but no request reaches the root of the bucket', () => {
  const grant = resourcesOf(project, 'AWS::S3::BucketPolicy')
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement)
    .find(({ Principal }) => Principal.Service === 'cloudfront.amazonaws.com');
  expect(grant.Action).toEqual(['s3:GetObject', 's3:ListBucket']);

  const fallback = fallbackOf(project);
  for (const path of ['/', '//', '/.', '/a/..', '/.%2e', '/.well-known/../', '/.well-known/%2e%2e']) {
    expect(fallback(path), path).toBe('/index.html');
  }
  for (const path of ['/assets/missing.js', '/.well-known/change-password'])
    expect(fallback(path)).toBe(path);
});

test('the logs of the uploads go with the stack', () => {
  const { Resources } = JSON.parse(project.read('cdk.out/Notes.template.json'));
  for (const { ServiceToken } of resourcesOf(project, 'Custom::CDKBucketDeployment')) {
    const { LoggingConfig } = Resources[ServiceToken['Fn::GetAtt'][0]].Properties;
    expect(Resources[LoggingConfig.LogGroup.Ref].DeletionPolicy).toBe('Delete');
  }
});

test('its own tests pass', () => project.run('npm', ['test']));

describe('npm run dev', () => {
  let dev;
  beforeAll(async () => {
    dev = await startDev(project);
  });
  afterAll(() => dev?.pressCtrlC());

  async function newDevice(options = {}) {
    const profile = await newProfile({ baseURL: dev.siteUrl, ...options });
    profile.setDefaultTimeout(60_000);
    return profile.newPage();
  }

  async function openApp(options = {}) {
    const page = await newDevice(options);
    await page.goto('/');
    await heading(page, 'Sign in').waitFor();
    return page;
  }

  test('a visitor signs up, and adds, edits and deletes notes that outlast a reload', async () => {
    const page = await openApp();
    await signUp(page, dev, 'alice');
    expect(await page.title()).toBe('Your notes · Notes');
    await expectFocusOn(heading(page, 'Your notes'));
    await expectAccessible(page);

    const markup = `<img src=x onerror=alert(1)>${'w'.repeat(200)}`;
    await addNote(page, markup);
    await addNote(page, 'Buy milk');
    const newest = rowsOf(page, 'Notes').first();
    await button(newest, 'Edit').click();
    await expectFocusOn(field(page, 'Edit note'));
    await expectAccessible(page);
    await field(page, 'Edit note').fill('Buy oat milk');
    await button(page, 'Save').click();
    await expectFocusOn(button(newest, 'Edit'));

    await page.reload();
    await expectNotes(page, ['Buy oat milk', markup]);

    await button(newest, 'Delete').click();
    await page.getByRole('dialog').waitFor();
    await expectAccessible(page);
    await button(page.getByRole('dialog'), 'Delete').click();
    await expectNotes(page, [markup]);
    await expectFocusOn(heading(page, 'Your notes'));
  });

  test('the forms say what is wrong', async () => {
    const page = await openApp();
    await follow(page, 'Create an account');
    await heading(page, 'Create an account').waitFor();
    await field(page, 'Password').fill('any password');
    for (const [typed, problem] of [
      ['   ', 'Enter your email address.'],
      ['bea@example', 'such as name@example.com'],
    ]) {
      await field(page, 'Email address').fill(typed);
      await page.keyboard.press('Enter');
      await alertWith(page, problem).waitFor();
    }
    await submitCredentials(page, 'bea', 'short');
    await alertWith(page, 'at least 12 characters').waitFor();
    await expectAccessible(page);
    await submitCredentials(page, 'bea');
    await codeField(page).waitFor();
    await enterCode(page, await dev.codeTo(addressOf('bea')));

    await field(page, 'New note').fill('a'.repeat(2001));
    await button(page, 'Add note').click();
    await alertWith(page, 'up to 2000 characters').waitFor();
    await field(page, 'New note').clear();

    await button(page, 'Sign out').click();
    await submitCredentials(page, 'bea', 'not the right password');
    await alertWith(page, 'The email address or password is wrong.').waitFor();
    await expectAccessible(page);

    await page.goto('/nowhere');
    await heading(page, 'Page not found').waitFor();
    await expectAccessible(page);
  });

  test('the next user of a browser sees nothing of the last', async () => {
    const page = await openApp();
    await signUp(page, dev, 'carol');
    await addNote(page, 'A secret');
    await field(page, 'New note').fill('An unsaved secret');
    await button(page, 'Sign out').click();
    await button(page.getByRole('dialog'), 'Sign out').click();
    await page.getByText('You have signed out.').waitFor();

    await signUp(page, dev, 'dave');
    expect(await page.locator('body').innerText()).not.toMatch(/secret|carol/);
    expect(await field(page, 'New note').inputValue()).toBe('');

    await button(page, 'Sign out').click();
    await signIn(page, 'carol');
    await expectNotes(page, ['A secret']);
  });

  test('a user signs out one device, the others, and then all', async () => {
    const laptop = await openApp();
    await signUp(laptop, dev, 'erin');
    const phone = await openApp({ userAgent: 'Mozilla/5.0 (iPhone) Safari/605.1' });
    await signIn(phone, 'erin');
    await field(phone, 'New note').fill('Half a thought');

    async function expectPhoneSignedOut() {
      await follow(phone, 'Devices');
      await phone.getByText('This device was signed out.').waitFor();
    }
    async function signPhoneInAgain() {
      await submitCredentials(phone, 'erin');
      // The sign-in leads back to the screen that was asked for.
      await phone.getByText('This device', { exact: true }).waitFor();
      await follow(phone, 'Notes');
      await heading(phone, 'No notes yet').waitFor();
    }
    async function reopenDevices() {
      await laptop.goto('/devices');
      await rowsOf(laptop, 'Devices').nth(1).waitFor();
    }

    await reopenDevices();
    await expectAccessible(laptop);
    await button(laptop, 'Sign out Safari on iPhone').click();
    await rowsOf(laptop, 'Devices').nth(1).waitFor({ state: 'detached' });
    await expectPhoneSignedOut();
    await signPhoneInAgain();
    expect(await field(phone, 'New note').inputValue()).toBe('Half a thought');

    await reopenDevices();
    await button(laptop, 'Sign out other devices').click();
    await rowsOf(laptop, 'Devices').nth(1).waitFor({ state: 'detached' });
    await expectPhoneSignedOut();
    await signPhoneInAgain();

    await button(laptop, 'Sign out everywhere').click();
    await button(laptop.getByRole('dialog'), 'Sign out').click();
    await heading(laptop, 'Sign in').waitFor();
    await expectPhoneSignedOut();
  });

  test('a link to a screen leads there after a sign-up', async () => {
    const page = await newDevice();
    await page.goto('/devices/');
    await beginSignUp(page, 'ivan');
    await enterCode(page, await dev.codeTo(addressOf('ivan')));
    await page.getByText('This device', { exact: true }).waitFor();
  });

  /** Two tabs of a new user, which both show one note. */
  async function openTwoTabs(username) {
    const page = await openApp();
    await signUp(page, dev, username);
    await addNote(page, 'First');
    const other = await page.context().newPage();
    await other.goto('/');
    await expectNotes(other, ['First']);
    return [page, other];
  }

  test('a stale tab overwrites newer text only when the user chooses to', async () => {
    const [page, other] = await openTwoTabs('judy');
    await startEdit(other, 'Second');
    await button(other, 'Save').click();
    await expectNotes(other, ['Second']);

    await button(page, 'Edit').click();
    await button(page, 'Save').click();
    await alertWith(page, 'the note has changed').waitFor();
    await expectNotes(page, ['Second']);
    expect(await field(page, 'Edit note').inputValue()).toBe('First');
    await expectAccessible(page);

    await startEdit(other, 'Still typing');
    await button(page, 'Save anyway').click();
    await field(page, 'Edit note').waitFor({ state: 'detached' });
    await expectNotes(page, ['First']);

    await returnToTab(other);
    await button(other, 'Save anyway').waitFor();
    await expectNotes(other, ['First']);
    expect(await field(other, 'Edit note').inputValue()).toBe('Still typing');
    await expectFocusOn(field(other, 'Edit note'));
  });

  test('the edit of a note that was deleted elsewhere can be saved as a new note', async () => {
    const [page, other] = await openTwoTabs('kim');
    await startEdit(page, 'Keep this');
    await button(other, 'Delete').click();
    await button(other.getByRole('dialog'), 'Delete').click();
    await heading(other, 'No notes yet').waitFor();

    await button(page, 'Save').click();
    await alertWith(page, 'the note is gone').waitFor();
    await expectAccessible(page);
    await follow(page, 'Devices');
    await follow(page, 'Notes');
    await button(page, 'Save as new').click();
    await field(page, 'Edit note').waitFor({ state: 'detached' });
    await expectFocusOn(heading(page, 'Your notes'));
    await page.reload();
    await expectNotes(page, ['Keep this']);
  });

  test('a stale tab deletes newer text only when the user chooses to', async () => {
    const [page, other] = await openTwoTabs('olga');
    const dialog = page.getByRole('dialog');
    await editNote(other, 'Second');
    await button(page, 'Delete').click();
    await button(dialog, 'Delete').click();
    await alertWith(dialog, 'the note has changed').waitFor();
    await expectNotes(dialog, ['Second']);
    await expectAccessible(page);
    await clickAsSecondOfTwo(button(dialog, 'Delete anyway'));
    await button(dialog, 'Cancel').click();

    // The list changes behind the question.
    await button(page, 'Delete').click();
    const long = `Third${'\nline'.repeat(80)}`;
    await editNote(other, long);
    await returnToTab(page);
    await expectNotes(dialog, [long]);
    const { y, height } = await button(dialog, 'Cancel').boundingBox();
    expect(y + height).toBeLessThan(page.viewportSize().height);
    await expectAccessible(page);
    await button(dialog, 'Delete anyway').click();
    await heading(page, 'No notes yet').waitFor();
  });

  /** Presses a button whose request takes effect, and waits until the app says that it failed. */
  async function pressAndLoseReply(page, target) {
    await loseNextReply(page, /\/api\/notes(?!.*copy)/);
    await target.click();
    await alertWith(page, 'not answering').waitFor();
  }

  async function addAndLoseReply(page, text) {
    await field(page, 'New note').fill(text);
    await pressAndLoseReply(page, button(page, 'Add note'));
  }

  test('text that is corrected after a lost reply makes one note, with no false conflict', async () => {
    const page = await openApp();
    await signUp(page, dev, 'pia');
    await addAndLoseReply(page, 'By milk');
    await addAndLoseReply(page, 'Buy mlik');
    await returnToTab(page);
    await page.getByText('saved after all').waitFor();
    await addNote(page, 'Buy milk');
    await expectNotes(page, ['Buy milk']);

    await startEdit(page, 'Buy oat mlik');
    await pressAndLoseReply(page, button(page, 'Save'));
    await field(page, 'Edit note').fill('Buy oat milk');
    await pressAndLoseReply(page, button(page, 'Save'));
    await Promise.all([page.waitForResponse('/api/notes'), returnToTab(page)]);
    await field(page, 'Edit note').fill('Buy oat milk!');
    await button(page, 'Save').click();
    await expectNotes(page, ['Buy oat milk!']);

    // A user who gives up sees what the server has.
    await startEdit(page, 'Buy tea');
    await pressAndLoseReply(page, button(page, 'Save'));
    await button(page, 'Cancel').click();
    await expectNotes(page, ['Buy tea']);
    await button(page, 'Delete').click();
    await pressAndLoseReply(page, button(page.getByRole('dialog'), 'Delete'));
    await button(page, 'Cancel').click();
    await heading(page, 'No notes yet').waitFor();
  });

  test('a second try at adding replaces nothing that the user or another tab meant to keep', async () => {
    const [page, other] = await openTwoTabs('quinn');
    await addAndLoseReply(page, 'Call Ann');
    await returnToTab(other);
    await expectNotes(other, ['Call Ann', 'First']);
    await editNote(other, 'Call Ann at six');
    await addNote(page, 'Call Anne');
    await expectNotes(page, ['Call Anne', 'Call Ann at six', 'First']);

    // These two have seen that their first try was saved.
    for (const [first, second] of [
      ['Buy milk', 'Walk the dog'],
      ['Pay Bob', 'Pay Cy'],
    ]) {
      await addAndLoseReply(page, first);
      await returnToTab(page);
      await page.getByText('saved after all').waitFor();
      await field(page, 'New note').fill(second);
      if (second === 'Pay Cy') await button(page, 'Keep it, and start another').click();
      await addNote(page, second);
      expect((await page.locator('.note-text').allTextContents()).slice(0, 2)).toEqual([second, first]);
    }
  });

  test('a note is added once, however late the reply and however often the button is pressed', async () => {
    const page = await openApp();
    await signUp(page, dev, 'leo');
    const release = await holdRequests(page, 'POST');
    await field(page, 'New note').fill('Slow');
    await button(page, 'Add note').click();
    await follow(page, 'Devices');
    await follow(page, 'Notes');
    await heading(page, 'No notes yet').waitFor();
    release();
    await expectNotes(page, ['Slow']);
    expect(await field(page, 'New note').inputValue()).toBe('');

    await loseNextReply(page, '/api/notes');
    await field(page, 'New note').fill('Lost');
    await button(page, 'Add note').click();
    await alertWith(page, 'not answering').waitFor();
    await returnToTab(page);
    await expectNotes(page, ['Lost', 'Slow']);
    await button(page, 'Add note').click();
    await page.getByText('0 / 2000').waitFor();

    await clickAsSecondOfTwo(button(page, 'Add note'));
    expect(await page.getByRole('alert').count()).toBe(0);
    await expectNotes(page, ['Lost', 'Slow']);
    await page.reload();
    await expectNotes(page, ['Lost', 'Slow']);
  });

  test('Cancel and Escape do nothing while a save or a delete is under way', async () => {
    const page = await openApp();
    await signUp(page, dev, 'mia');
    await addNote(page, 'First');
    const releaseSave = await holdRequests(page, 'PUT');
    await startEdit(page, 'Second');
    await button(page, 'Save').click();
    await button(page, 'Cancel').click({ force: true });
    expect(await field(page, 'Edit note').isVisible()).toBe(true);
    releaseSave();
    await expectNotes(page, ['Second']);

    const releaseDelete = await holdRequests(page, 'DELETE');
    await button(page, 'Delete').click();
    await button(page.getByRole('dialog'), 'Delete').click();
    await button(page, 'Cancel').click({ force: true });
    // A browser lets a page cancel only the first Escape.
    await page.keyboard.press('Escape');
    await page.keyboard.press('Escape');
    expect(await page.getByRole('dialog').isVisible()).toBe(true);
    releaseDelete();
    await heading(page, 'No notes yet').waitFor();
  });

  test('the app asks before unsaved text is lost', async () => {
    const page = await openApp();
    await signUp(page, dev, 'nina');
    const warnsOnLeaving = () =>
      page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));
    expect(await warnsOnLeaving()).toBe(false);
    await field(page, 'New note').fill('Half a thought');
    expect(await warnsOnLeaving()).toBe(true);

    await button(page, 'Sign out').click();
    await heading(page, 'Sign out without saving?').waitFor();
    await expectAccessible(page);
    await button(page, 'Cancel').click();
    expect(await field(page, 'New note').inputValue()).toBe('Half a thought');

    await follow(page, 'Devices');
    await button(page, 'Sign out everywhere').click();
    await page.getByText('You will lose the text').waitFor();
    await button(page.getByRole('dialog'), 'Sign out').click();
    await heading(page, 'Sign in').waitFor();
    expect(await warnsOnLeaving()).toBe(false);
  });

  test('the app asks before a sign-out drops the unsaved text of another tab', async () => {
    const [page, other] = await openTwoTabs('rosa');
    await field(other, 'New note').fill('An unsaved secret');
    await follow(page, 'Devices');
    await button(page, 'Sign out everywhere').click();
    await page.getByText('not saved in another tab').waitFor();
    await button(page, 'Cancel').click();
    await button(page, 'Sign out').click();
    await page.getByText('not saved in another tab').waitFor();
    await button(page.getByRole('dialog'), 'Sign out').click();
    await heading(other, 'Sign in').waitFor();
    await signIn(other, 'rosa');
    expect(await field(other, 'New note').inputValue()).toBe('');

    // Text that is saved, or whose tab is closed, is no reason to ask.
    await addNote(other, 'Saved');
    const closed = await page.context().newPage();
    await closed.goto('/');
    await field(closed, 'New note').fill('Given up');
    await closed.close();
    await expect.poll(() => page.evaluate(async () => (await navigator.locks.query()).held)).toEqual([]);
    await button(page, 'Sign out').click();
    await heading(page, 'Sign in').waitFor();
  });

  test('a device that was just signed out says that it could not sign out the others', async () => {
    const laptop = await openApp();
    await signUp(laptop, dev, 'sam');
    const phone = await openApp();
    for (const presses of [['Sign out everywhere', 'Sign out'], ['Sign out other devices']]) {
      await submitCredentials(phone, 'sam');
      await follow(phone, 'Devices');
      await rowsOf(phone, 'Devices').nth(1).waitFor();
      expect(await phone.getByRole('alert').count()).toBe(0);
      await laptop.goto('/devices');
      await button(laptop, 'Sign out other devices').click();
      await rowsOf(laptop, 'Devices').nth(1).waitFor({ state: 'detached' });

      for (const name of presses) await button(phone.getByRole('main'), name).click();
      await alertWith(phone, 'could not sign out any other').waitFor();
    }
    await expectAccessible(phone);
  });

  test('an outage loses no draft and signs nobody out', async () => {
    const page = await openApp();
    await signUp(page, dev, 'frank');
    onTestFinished(() => dev.control('faults', {}));
    await dev.control('faults', { service: 'dynamodb', mode: 'error', count: 1000 });

    await field(page, 'New note').fill('Do not lose this');
    await button(page, 'Add note').click();
    await alertWith(page, 'not answering').waitFor();
    await follow(page, 'Devices');
    await heading(page, 'Your devices could not be loaded').waitFor();
    await follow(page, 'Notes');
    await heading(page, 'Your notes could not be loaded').waitFor();
    expect(await field(page, 'New note').inputValue()).toBe('Do not lose this');
    await expectAccessible(page);

    await dev.control('faults', {});
    // After a long outage, the authorizer can take a moment to read the revocations again.
    do {
      await button(page, 'Try again').click();
      await heading(page, 'No notes yet').or(button(page, 'Try again')).waitFor();
    } while (!(await heading(page, 'No notes yet').isVisible()));
    await button(page, 'Add note').click();
    await expectNotes(page, ['Do not lose this']);
  });

  test('a user whose session cannot be checked is not asked to sign in', async () => {
    const page = await openApp();
    await signUp(page, dev, 'grace');
    // The browser has the cookies, but the client must ask Baton whose they are.
    await page.evaluate(() => localStorage.clear());
    await page.route('/auth/**', (route) => route.abort());
    await page.reload();
    await heading(page, 'Can’t connect').waitFor();
    await expectAccessible(page);

    await page.unroute('/auth/**');
    await button(page, 'Try again').click();
    await heading(page, 'No notes yet').waitFor();
  });

  test('the built site works under the Content-Security-Policy of the stack', async () => {
    const page = await newDevice();
    await serveBuiltSite(page.context(), project);
    await page.addInitScript(() => {
      window.blocked = [];
      addEventListener('securitypolicyviolation', (event) => window.blocked.push(event.effectiveDirective));
    });
    await page.goto('/sign-in');
    await beginSignUp(page, 'heidi');
    expect(await page.getByText('local inbox').count()).toBe(0);
    await enterCode(page, await dev.codeTo(addressOf('heidi')));
    await addNote(page, 'From the build');
    await follow(page, 'Devices');
    await page.getByText('This device').waitFor();
    await follow(page, 'Account');
    await button(page, 'Turn on').click();
    await field(page, 'Current password').fill(PASSWORD);
    await button(page, 'Continue').click();
    await page.getByRole('img', { name: 'QR code of your key' }).waitFor();
    expect(await page.evaluate(() => window.blocked)).toEqual([]);

    // This shows that the policy was in force.
    await page.evaluate(() => document.body.setAttribute('style', 'color: red'));
    await expect.poll(() => page.evaluate(() => window.blocked)).toEqual(['style-src-attr']);
  });

  test('Ctrl-C stops both the site and the stack', () => dev.pressCtrlC());
});
