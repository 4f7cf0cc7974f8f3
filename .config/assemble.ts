import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipAsync } from '@gfx/zopfli';

// The compiler runs as a program: imported through a TypeScript loader, it takes four times as long.
// Its optimiser is WASM that runs for seconds, so V8's second tier would cost more than it saves.
const COMPILER = ['--enable-source-maps', '--liftoff-only', 'node_modules/assemblyscript/bin/asc.js'];

/** Compiles an AssemblyScript entry for a target of asconfig.json, and returns the binary. */
export async function assemble(entry: string, target: string, flags: string[] = []): Promise<Uint8Array<ArrayBuffer>> {
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-'));
  const output = join(folder, 'module.wasm');
  try {
    const options = ['--target', target, '--outFile', output, '--transform', './.config/rotate-loops.js', ...flags];
    await promisify(execFile)(process.execPath, [...COMPILER, entry, ...options]);
    return new Uint8Array(readFileSync(output));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Makes `text` the default export of `#built/NAME`. */
export function embedText(name: string, text: string): void {
  mkdirSync('build', { recursive: true });
  writeFileSync(`build/${name}.js`, `export default ${JSON.stringify(text)};\n`);
}

/**
 * Makes bytes, gzipped and in base64, the default export of `#built/NAME`. Base64 alone would leave a server's
 * compression a fifth worse. Zopfli packs 3 % tighter than zlib.
 */
export async function embedBytes(name: string, bytes: Uint8Array): Promise<void> {
  embedText(name, Buffer.from(await gzipAsync(bytes, { numiterations: 5 })).toString('base64'));
}
