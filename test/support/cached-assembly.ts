import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemblyInputs, fingerprint } from '../../.config/fingerprint.js';

const CACHE = 'node_modules/.cache/kalmonic';

/** As the build's `assemble`, but it keeps the binary until one of its sources changes. */
export async function assemble(entry: string, target: string, transforms: string[] = []) {
  const folder = join(CACHE, target, entry);
  const path = join(folder, `${fingerprint([...assemblyInputs(entry), ...transforms])}.wasm`);
  if (existsSync(path)) return new Uint8Array(readFileSync(path));
  const flags = transforms.flatMap((transform) => ['--transform', transform]);
  const binary = await (await import('../../.config/assemble.js')).assemble(entry, target, flags);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${path}.part`, binary);
  renameSync(`${path}.part`, path);
  return binary;
}
