// Writes the pages and types that follow from declarations. With `--check` it only says which are stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { adminActionsPage } from './admin-actions.ts';
import { commandsPage } from './commands.ts';
import { openApiFile } from './openapi.ts';
import { errorsPage, routesPage } from './routes.ts';
import { authorizerProps, guessLimitsModule, passedSettingsModule, serviceProps } from './setting-types.ts';
import { settingsPage } from './settings.ts';

const FILES: Record<string, () => string | Promise<string>> = {
  'docs/openapi.yaml': openApiFile,
  'docs/reference/routes.md': routesPage,
  'docs/reference/errors.md': errorsPage,
  'docs/reference/settings.md': settingsPage,
  'docs/reference/commands.md': commandsPage,
  'docs/reference/admin-actions.md': adminActionsPage,
  'infra/service/props.ts': serviceProps,
  'infra/authorizer/props.ts': authorizerProps,
  'layers/core/contract/guess-limits.ts': guessLimitsModule,
  'layers/core/contract/passed-settings.ts': passedSettingsModule,
};

const NOTICE = '`npm run reference` writes this file from the source. Change the source, and run that.';
const HEADERS: Record<string, string> = {
  '.md': `<!-- ${NOTICE} -->`,
  '.yaml': `# ${NOTICE}`,
  '.ts': `// ${NOTICE}`,
};

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
for (const [file, generate] of Object.entries(FILES)) {
  const text = `${HEADERS[extname(file)]}\n\n${await generate()}`;
  // Git may have checked the file out with the line ends of Windows.
  if (existsSync(file) && readFileSync(file, 'utf8').replaceAll('\r\n', '\n') === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${file} is stale. Run \`npm run reference\`, and commit what it writes.`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
    console.log(`Wrote ${file}`);
  }
}
