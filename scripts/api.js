// Records the public API and the command line in api/, so that a break shows in review.
// With --check it changes nothing, and fails if the record is out of date.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { buildProgram } from '../dist/src/cli/program.js';
import { Run } from '../dist/src/cli/run.js';

const SCRATCH = resolve('.cache/api');
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

function declarations(name, script) {
  const entry = resolve(script.replace(/js$/, 'd.ts'));
  const compilerOptions = { target: 'es2023', module: 'nodenext', types: ['node'], skipLibCheck: true };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: SCRATCH,
        reportTempFolder: `${SCRATCH}/new`,
        includeForgottenExports: true,
      },
      newlineKind: 'lf',
    },
  });
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => Object.assign(message, { handled: true }),
  });
  const report = readFileSync(`${SCRATCH}/${name}.api.md`, 'utf8').split(/^```.*$/m)[1];
  return `${report.replace(/^\s*\/\/.*\n/gm, '').trim()}\n`;
}

function usage(command, words) {
  if (command.commands.length > 0)
    return command.commands.flatMap((child) => usage(child, `${words} ${child.name()}`));
  const options = command.options.map(({ flags, argChoices, defaultValue }) =>
    [
      `  ${flags}`,
      argChoices?.join('|'),
      defaultValue !== undefined && `(default ${JSON.stringify(defaultValue)})`,
    ]
      .filter(Boolean)
      .join(' '),
  );
  return [`${words} ${command.usage()}`, ...options];
}

mkdirSync(SCRATCH, { recursive: true });
const records = [['commands', `${usage(await buildProgram(new Run()), 'unitrecord').join('\n')}\n`]];
for (const [path, script] of Object.entries(exports).filter(([, file]) => file.endsWith('.js'))) {
  const name = path === '.' ? 'unitrecord' : path.slice(2);
  records.push([name, declarations(name, script)]);
}
for (const [name, text] of records) {
  const file = `api/${name}.txt`;
  if (!process.argv.includes('--check')) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, 'utf8') !== text) {
    console.error(
      `${file} is out of date. Run 'npm run build:api', and check that the change breaks nobody.`,
    );
    process.exitCode = 1;
  }
}
