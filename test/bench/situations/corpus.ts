import { readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { decode } from '../common/decode.js';
import { once, RATE } from '../common/stream.js';
import { readWav, type Recording } from '../common/wav.js';
import { resample } from '../speech/resample.js';

interface Entry {
  file: string;
  kind?: string;
}

export interface Clip {
  name: string;
  kind?: string;
  /** Its audio at 48 kHz, limited to the bandwidth of a sample rate. */
  within(limit?: number): Float32Array;
  rate(): number;
}

/** Gives the clips in one section of the manifest, of any of the kinds. */
export type List = (section: string, ...kinds: string[]) => Clip[];

const open = (path: string): Recording =>
  path.endsWith('.wav') ? readWav(path) : { rate: RATE, samples: decode([path])[0] };

/** A manifest entry, decoded on first use. */
function clip(folder: string, { file, kind }: Entry): Clip {
  const versions = new Map<number, Float32Array>();
  const load = once(() => open(join(folder, file)));
  const within = (limit = RATE) => {
    const { rate, samples } = load();
    const lower = Math.min(rate, limit);
    if (!versions.has(lower)) versions.set(lower, resample(resample(samples, rate, lower), lower, RATE));
    return versions.get(lower)!;
  };
  return { name: parse(file).name, kind, within, rate: () => load().rate };
}

export function openCorpus(folder: string): List {
  const manifest: Record<string, Entry[]> = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
  const opened: Record<string, Clip[]> = {};
  return (section, ...kinds) => {
    opened[section] ??= (manifest[section] ?? []).map((entry) => clip(folder, entry));
    const found = opened[section].filter(({ kind = '' }) => kinds.length === 0 || kinds.includes(kind));
    if (found.length === 0) throw new Error(`${folder}: the manifest lists no ${[...kinds, section].join(' ')}`);
    return found;
  };
}

/** Takes the entries of a list in rotation. */
export const nth = <T>(list: T[], n: number) => list[n % list.length];
