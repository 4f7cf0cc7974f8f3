import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decode } from '../common/decode.js';
import { once } from '../common/stream.js';

/** Starting ffmpeg costs more than decoding a note, so each process takes several files. */
const BATCH = 16;

export interface Sound {
  file: string;
  samples: Float32Array;
}

/** A place with no instrument. It is `tonal` if a steady tone is plainly audible. */
export interface Room extends Sound {
  tonal: boolean;
}

/** It starts at its onset, and `hz` is its first partial. */
export interface Note extends Sound {
  instrument: string;
  /** `piano`, `guitar`, `bass`, `plucked`, `bar` or `sustained`. */
  family: string;
  midi: number;
  hz: number;
}

export interface RoomsCorpus {
  /** The text from which this corpus draws its synthetic strings. */
  seed: string;
  rooms: Room[];
  /** Measured room responses that start at the direct sound. */
  responses: Sound[];
  notes: Note[];
}

/** Reads a folder's manifest.json. ffmpeg decodes each file, with the rest of its batch, when its samples are first read. */
export function loadRooms(folder: string): RoomsCorpus {
  const manifest: Partial<RoomsCorpus> = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
  const { seed = '', rooms, responses, notes } = manifest;
  if (!rooms || !responses || !notes) throw new Error(`${folder}: the manifest needs rooms, responses and notes`);
  const entries = [...rooms, ...responses, ...notes];
  for (let at = 0; at < entries.length; at += BATCH) {
    const batch = entries.slice(at, at + BATCH);
    const decoded = once(() => decode(batch.map(({ file }) => resolve(folder, file))));
    batch.forEach((entry, i) => Object.defineProperty(entry, 'samples', { enumerable: true, get: () => decoded()[i] }));
  }
  return { seed, rooms, responses, notes: notes.sort((a, b) => a.hz - b.hz) };
}
