import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';

// Required, not imported: the TypeScript loader would take seconds to scan the compiler for its exports.
const ts: typeof import('typescript') = createRequire(import.meta.url)('typescript');

/** Writes the declarations of these sources to `folder`, with those that they refer to and no others. */
export function writeDeclarations(sources: string[], folder: string): void {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram([...sources, ...fileNames.filter((name) => name.endsWith('.d.ts'))], {
    ...options,
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: '.',
    outDir: folder,
  });
  const wanted = new Set(sources.map((source) => resolve(source)));
  for (const source of wanted) {
    const write = (path: string, text: string): void => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) wanted.add(join(dirname(source), fileName.replace(/\.js$/, '.ts')));
      }
    };
    const file = program.getSourceFile(source) ?? program.getSourceFile(source.replace(/\.ts$/, '.d.ts'));
    if (!file) throw new Error(`No source for the declarations of ${source}`);
    if (file.isDeclarationFile) write(join(folder, relative('.', file.fileName)), file.text);
    const { diagnostics } = program.emit(file, write);
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
}
