// The speech corpus in two halves: one that the voice estimator is trained on, and one that it never hears.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';

type Half = 'training' | 'held-out';

interface Entry {
  file: string;
  kind?: string;
}

/** Every second speaker and every second noise of the manifest, with paths that start at `corpus`. */
export function half(corpus: string, which: Half): { clean: Entry[]; noise: Entry[] } {
  const { clean, noise } = JSON.parse(readFileSync(join(corpus, 'manifest.json'), 'utf8'));
  const pick = (entries: Entry[]) =>
    entries
      .filter((_, index) => index % 2 === (which === 'training' ? 0 : 1))
      .map(({ file, kind }) => ({ file: join(corpus, file), kind }));
  return { clean: pick(clean), noise: pick(noise) };
}

/** Makes `folder` a corpus that holds one half, for the scorer. */
export function writeHalf(corpus: string, which: Half, folder: string): void {
  const { clean, noise } = half(corpus, which);
  const moved = (entries: Entry[]) => entries.map((entry) => ({ ...entry, file: relative(folder, entry.file) }));
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'manifest.json'), JSON.stringify({ clean: moved(clean), noise: moved(noise) }));
}
