import { execFile } from 'node:child_process';
import { devNull } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const SET_BY_NPM_RUN = /^(NODE|NODE_ENV|INIT_CWD|npm_(?!config_).*|npm_config_local_prefix)$/;

/** The machine's own Node, none of this repository's tools, no Docker and no way to AWS. The CDK's home is in `folder`. */
export function userShell(folder) {
  const USER_ENV = {
    ...Object.fromEntries(
      Object.entries(process.env).filter(
        ([name]) => !SET_BY_NPM_RUN.test(name) && !/^AWS_.*(KEY|TOKEN|PROFILE)/.test(name),
      ),
    ),
    PATH: process.env.PATH.split(delimiter)
      .filter((entry) => !entry.includes('node_modules'))
      .join(delimiter),
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    CDK_DOCKER: join(folder, 'no-docker'),
    CDK_HOME: join(folder, 'cdk-home'),
    CDK_NOTICES: 'false',
    NO_COLOR: '1',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_update_notifier: 'false',
  };

  /** Runs a command as a user would. A failure shows all that it printed. */
  async function run(cwd, command, args, env = {}) {
    try {
      return await promisify(execFile)(command, args, {
        cwd,
        env: { ...USER_ENV, ...env },
        maxBuffer: 2 ** 26,
      });
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`);
    }
  }

  return { USER_ENV, run };
}
