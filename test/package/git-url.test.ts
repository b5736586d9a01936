import { cpSync, existsSync, globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { fixture, guardsIn, locked, MIDDY, newProject, ROOT, run } from './project.ts';

/** The tutorial's test and those of the frameworks compile these pages, whose examples import each other. */
const COMPILED_ELSEWHERE = /(tutorial|server-rendering|nextjs|sveltekit|hono-and-express)\.md$/;
const PAGES_WITH_EXAMPLES = globSync(['README.md', 'docs/*/*.md'], { cwd: ROOT }).filter(
  (page) => !COMPILED_ELSEWHERE.test(page) && readFileSync(join(ROOT, page), 'utf8').includes('```ts'),
);

const project = newProject('shop');

/** A repository of the working tree as it is now, committed or not. */
async function gitUrl() {
  const repository = newProject('repository');
  const { stdout } = await run(ROOT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of stdout.split('\0').filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(repository.path, file));
  }
  const config = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '--all'], ['commit', '--message', 'Snapshot']]) {
    await repository.run('git', [...config, ...args]);
  }
  return `git+${pathToFileURL(repository.path)}`;
}

beforeAll(async () => {
  const cdk = join(ROOT, 'node_modules/aws-cdk/bin/cdk');
  await project.run('node', [
    cdk,
    'init',
    'app',
    '--language',
    'typescript',
    '--generate-only',
    '--no-notices',
  ]);
  const forExamples = [
    locked('@types/aws-lambda'),
    locked('@aws-sdk/client-cognito-identity-provider'),
    locked('@aws-sdk/client-dynamodb'),
    locked('@aws-sdk/lib-dynamodb'),
    '@types/express@5',
    'hono@4',
    ...MIDDY.map(locked),
  ];
  await project.install(await gitUrl(), locked('aws-cdk-lib'), locked('aws-cdk'), ...forExamples);
  project.write('bin/shop.ts', fixture('three-stacks.js'));
  project.write('schema.graphql', 'type Query { hello: String }');
});

test('a stock TypeScript app synthesizes a service stack and two API stacks', async () => {
  await project.run('npx', ['--no', '--', 'cdk', 'synth', '--quiet', '--no-notices']);
  expect(guardsIn(project, ['Auth', 'Shop', 'Chat'])).toEqual({ Auth: 3, Shop: 3, Chat: 2 });
});

test("that app's own Jest tests can use the constructs", async () => {
  project.write(
    'test/shop.test.ts',
    `import { Stack } from 'aws-cdk-lib';
    import { Template } from 'aws-cdk-lib/assertions';
    import { SessionService } from 'baton-auth';

    test('has a table', () => {
      const stack = new Stack();
      new SessionService(stack, 'Auth');
      Template.fromStack(stack).resourceCountIs('AWS::DynamoDB::Table', 1);
    });`,
  );
  expect((await project.run('npm', ['test'])).stderr).toMatch(/Tests: +1 passed/);
});

test('the examples in the manual compile, and misuse does not', async () => {
  for (const page of PAGES_WITH_EXAMPLES) {
    const examples = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```ts\r?\n(.*?)^```/gms)];
    expect(examples).not.toEqual([]);
    for (const [index, [, code]] of examples.entries()) {
      // An example that names its file may be imported by another on its page.
      const file = /^\/\/ ([\w/-]+\.ts)\r?\n/.exec(code)?.[1] ?? `${index + 1}.mts`;
      project.write(`examples/${page}/${file}`, code);
    }
  }
  project.write('examples/context.d.ts', fixture('example-context.d.ts'));
  project.write('examples/misuse.mts', fixture('types.ts'));
  project.write('examples/lambda.mts', fixture('lambda-types.ts'));
  project.write('examples/tsconfig.json', JSON.stringify({ extends: '../tsconfig.json', include: ['.'] }));
  expect((await project.run('npx', ['--no', '--', 'tsc', '--project', 'examples'])).stdout).toBe('');
});
