// Path handling for Windows: real paths and wildcard expansion.
import { readdirSync, realpathSync } from 'node:fs';

/** The system's own call fails on Windows disks that bypass its mount manager, such as RAM and virtual ones. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return realpathSync(path);
  }
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [] : entry.name));
  } catch {
    return [];
  }
}

/**
 * Windows shells pass `*` and `?` on as they are, and no file's name there can hold either. Only the last part of a
 * path is expanded. One that matches nothing stays as it is, to be reported as missing.
 */
export function expandWildcards(path: string): string[] {
  const [, folder, name] = /^(.*[\\/:]|)(.*)$/s.exec(path) ?? [];
  if (process.platform !== 'win32' || !/[*?]/.test(name)) return [path];
  const literal = name.replace(/[$()+.[\]^{|}]/g, '\\$&');
  const pattern = new RegExp(`^(?!\\.)${literal.replaceAll('?', '.').replace(/\*+/g, '.*')}$`, 'isu');
  const matches = filesIn(folder || '.').filter((file) => pattern.test(file));
  return matches.length > 0 ? matches.sort().map((file) => folder + file) : [path];
}
