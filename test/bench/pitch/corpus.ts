import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RATE } from '../common/stream.js';
import { readWav } from '../common/wav.js';

/** A recorded note, which sounds from `onset` to `end` seconds. */
export interface Note {
  file: string;
  instrument: string;
  midi: number;
  onset: number;
  end: number;
  samples: Float32Array;
}

/** A recorded voice. The file `truth` holds `f0`: a value in Hz every `hop` seconds from `firstFrame`, 0 if unvoiced. */
export interface Clip {
  file: string;
  truth: string;
  hop: number;
  firstFrame: number;
  f0: number[];
  samples: Float32Array;
}

export interface PitchCorpus {
  notes: Note[];
  voice: Clip[];
}

/** Reads a folder's manifest.json and the files that it lists. */
export function loadCorpus(folder: string): PitchCorpus {
  const text = (file: string) => readFileSync(join(folder, file), 'utf8');
  const withAudio = <Entry extends { file: string }>(entry: Entry) => {
    const { rate, samples } = readWav(join(folder, entry.file));
    if (rate !== RATE) throw new Error(`${entry.file}: expected ${RATE} Hz, not ${rate} Hz`);
    return { ...entry, samples };
  };
  const { notes = [], voice = [] }: Partial<PitchCorpus> = JSON.parse(text('manifest.json'));
  return {
    notes: notes.map(withAudio).sort((a, b) => a.midi - b.midi),
    voice: voice.map((clip) => ({ ...withAudio(clip), f0: text(clip.truth).trim().split(/\s+/).map(Number) })),
  };
}
