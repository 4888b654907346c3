// Loads the command's files with the bytecode that the build left beside them, which spares parsing them.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/** V8 turns down bytecode from another version or other flags, but does not check the processor. */
export function cacheOf(file: string): string {
  return `${file}.${process.arch}.bytecode`;
}

export function scriptOf(file: string, cachedData?: Buffer): Script {
  const source = `(function (exports, require, module, __dirname) {${readFileSync(file, 'utf8')}\n})`;
  return new Script(source, { filename: file, cachedData });
}

export function useCodeCache(): void {
  const { extensions } = createRequire(import.meta.url);
  extensions['.cjs'] = (module, file) => {
    if (!existsSync(cacheOf(file))) return extensions['.js'](module, file);
    const body = scriptOf(file, readFileSync(cacheOf(file))).runInThisContext();
    return body(module.exports, module.require.bind(module), module, dirname(file));
  };
}
