// Joins the command's modules into a few CommonJS files. Node takes about a millisecond to load each ES module,
// and a command has nearly a hundred: more time than the work itself, for most tapes and decks.
import { rmSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const dist = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));
const dir = dist('bundle');

/** Each module still finds files from the place where tsc put it. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  transform(code, id) {
    if (/import\.meta(?!\.url\b)/.test(code)) this.error('the command can use only import.meta.url');
    const url = `process.getBuiltinModule('node:url').pathToFileURL(__dirname + ${JSON.stringify(`/${relative(dir, id)}`)}).href`;
    return code.replaceAll('import.meta.url', url);
  },
};

rmSync(dir, { recursive: true, force: true });
await build({
  input: dist('src/cli/program.js'),
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  plugins: [keepModuleUrls],
  checks: { pluginTimings: false },
  output: {
    dir,
    format: 'cjs',
    strict: true,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
  },
});
