import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RATE } from './stream.js';

export interface Recording {
  rate: number;
  samples: Float32Array;
}

/** Reads a corpus file: 16-bit mono PCM WAV. */
export function readWav(path: string): Recording {
  const bytes = readFileSync(path);
  if (bytes.toString('latin1', 0, 4) !== 'RIFF') throw new Error(`${path}: not a WAV file`);
  let rate = 0;
  for (let at = 12; at + 8 <= bytes.length;) {
    const id = bytes.toString('latin1', at, at + 4);
    const body = at + 8;
    const size = Math.min(bytes.readUInt32LE(at + 4), bytes.length - body);
    if (id === 'fmt ') {
      if (bytes.readUInt16LE(body + 2) !== 1 || bytes.readUInt16LE(body + 14) !== 16) {
        throw new Error(`${path}: expected 16-bit mono PCM`);
      }
      rate = bytes.readUInt32LE(body + 4);
    } else if (id === 'data' && rate) {
      const samples = new Float32Array(size >> 1);
      for (let i = 0; i < samples.length; i++) samples[i] = bytes.readInt16LE(body + 2 * i) / 32768;
      return { rate, samples };
    }
    at = body + size + (size & 1);
  }
  throw new Error(`${path}: no audio data`);
}

/** Writes samples in [-1, 1] as a 16-bit mono PCM WAV file. */
export function writeWav(path: string, rate: number, samples: Float32Array): void {
  const bytes = Buffer.alloc(44 + 2 * samples.length);
  bytes.write('RIFF', 0);
  bytes.writeUInt32LE(bytes.length - 8, 4);
  bytes.write('WAVEfmt ', 8);
  bytes.writeUInt32LE(16, 16);
  bytes.writeUInt16LE(1, 20); // PCM
  bytes.writeUInt16LE(1, 22); // channels
  bytes.writeUInt32LE(rate, 24);
  bytes.writeUInt32LE(2 * rate, 28);
  bytes.writeUInt16LE(2, 32);
  bytes.writeUInt16LE(16, 34);
  bytes.write('data', 36);
  bytes.writeUInt32LE(2 * samples.length, 40);
  for (let i = 0; i < samples.length; i++) {
    bytes.writeInt16LE(Math.max(-32768, Math.min(32767, Math.round(samples[i] * 32768))), 44 + 2 * i);
  }
  writeFileSync(path, bytes);
}

/** Saves one of a system's signals as FOLDER/SYSTEM/NAME.wav, for listening and for perceptual scores. */
export function saveSignal(folder: string, system: string, name: string, samples: Float32Array): void {
  const safe = (text: string) => text.replace(/[^\w.+@-]+/g, '_');
  mkdirSync(join(folder, safe(system)), { recursive: true });
  writeWav(join(folder, safe(system), `${safe(name)}.wav`), RATE, samples);
}
