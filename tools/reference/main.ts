// Writes the parts of the manual that the source declares. With `--check` it only says which are stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openApiFile } from './openapi.ts';
import { errorsPage, routesPage } from './routes.ts';

const FILES: Record<string, () => string | Promise<string>> = {
  'docs/openapi.yaml': openApiFile,
  'docs/reference/routes.md': routesPage,
  'docs/reference/errors.md': errorsPage,
};

const NOTICE = '`npm run reference` writes this file from the source. Change the source, and run that.';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
for (const [file, generate] of Object.entries(FILES)) {
  const text = `${file.endsWith('.md') ? `<!-- ${NOTICE} -->` : `# ${NOTICE}`}\n\n${await generate()}`;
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
