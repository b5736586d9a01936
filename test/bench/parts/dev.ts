import { mkdtempDisposableSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createAdminClient } from '../../../client/admin.ts';
import { readCdkProject } from '../../../tools/local/app/cdk-project.ts';
import { runInShell } from '../../../tools/local/app/shell.ts';
import { synthEnvironment } from '../../../tools/local/app/synth.ts';
import { copyProject, runDev } from '../../app/project.ts';
import { interleave } from '../rig/measure.ts';
import { figure, printTable, withSpread } from '../rig/report.ts';

const ROUNDS = 11;

const APPS = {
  'One stack, a handler in a folder': {
    fixture: 'small',
    path: '/notes',
    file: 'handler/index.js',
    marked: (mark) => `version: '${mark}'`,
    original: "version: 'first'",
  },
  'Six stacks, a bundled handler': {
    fixture: 'shop',
    path: '/bundled-cjs',
    file: 'handlers/bundled.ts',
    marked: (mark) => `admin.listKeys().then(() => '${mark}')`,
    original: 'admin.listKeys()',
  },
};

async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** The app's command alone, with the environment that the runner gives it. That is faster than `cdk synth`. */
function timeSynth({ path }, outdir) {
  const project = readCdkProject(path);
  const options = { cwd: path, env: synthEnvironment(project, outdir), signal: new AbortController().signal };
  return secondsOf(async () => {
    const { succeeded, lines } = await runInShell(project.commands.at(-1), options);
    if (!succeeded) throw new Error(lines.join('\n'));
  });
}

const newFolder = () => mkdtempDisposableSync(join(tmpdir(), 'baton-bench-'));

function timeStarts(title, project) {
  async function synth() {
    using outdir = newFolder();
    return await timeSynth(project, outdir.path);
  }
  async function runner() {
    rmSync(join(project.path, '.baton'), { recursive: true, force: true });
    let dev;
    const seconds = await secondsOf(() => {
      dev = runDev(project);
      return dev.ready();
    });
    await dev.stop();
    return seconds;
  }
  return interleave(title, { synth, runner }, { rounds: ROUNDS });
}

async function timeSaves(title, project, { path, file, marked, original }) {
  using outdir = newFolder();
  await using cleanup = new AsyncDisposableStack();
  const dev = runDev(project);
  cleanup.defer(dev.stop);
  const url = await dev.ready();
  const admin = createAdminClient({ endpoint: url });
  let [saves, code] = [0, original];

  async function runner() {
    const { access_token } = await admin.startSession({ userId: 'someone' });
    const mark = `save-${++saves}`;
    const seconds = await secondsOf(async () => {
      await dev.afterSaving(() => project.replace(file, code, marked(mark)));
      const reply = await fetch(url + path, { headers: { authorization: `Bearer ${access_token}` } });
      if (!(await reply.text()).includes(mark)) throw new Error(dev.lines.join('\n'));
    });
    code = marked(mark);
    return seconds;
  }
  return await interleave(
    title,
    { synth: () => timeSynth(project, outdir.path), runner },
    { rounds: ROUNDS },
  );
}

/** Times `baton dev --app` beside the synth that it has to wait for. */
export async function dev() {
  const rows = [];
  for (const [name, app] of Object.entries(APPS)) {
    const project = copyProject(app.fixture);
    const results = {
      'Start to ready': await timeStarts(`${name}, starts`, project),
      'Save to first answer': await timeSaves(`${name}, saves`, project, app),
    };
    project.remove();
    for (const [what, { synth, runner }] of Object.entries(results)) {
      const [added, ratio] = [runner.median - synth.median, runner.median / synth.median];
      rows.push([
        name,
        what,
        withSpread(synth, 's'),
        withSpread(runner, 's'),
        `${figure(added)} s`,
        `${ratio.toFixed(2)}×`,
      ]);
    }
  }
  printTable(
    "A user's app on the local runner",
    ['App', 'Time', 'Synth alone', 'Runner', 'Added', 'Ratio'],
    rows,
  );
}
