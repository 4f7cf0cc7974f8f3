import encoded from '#built/strings-wasm';
import { checkSampleRate } from '../../worklet/validation.js';
import { wasmLoader } from '../../worklet/wasm-loading.js';
import { isArray, only, ranged, reals } from './arguments.js';
import { StringReader, type StringReading } from './string-reader.js';

export type { StringReading };

export interface StringsOptions {
  /** In Hz, from 8000 to 384000. */
  sampleRate: number;
  /** What 1 to 12 strings should be tuned to, in Hz. Each is looked for within a semitone. Two equal ones are a unison. */
  targets: ArrayLike<number>;
}

const MAX_SECONDS = 5;
const MAX_TARGETS = 12;
const TARGET_HZ = { min: 20, max: 5000 };
/** Of the sample rate: a sharp string's first partial must still be in the spectrum. */
const HIGHEST_TARGET_SHARE = 0.4;

const loadWasm = wasmLoader(encoded);

/** Reads the strings that ring together after one stroke, in at most 5 s of sound. Gives one reading for each target. */
export async function readStrings(samples: ArrayLike<number>, options: StringsOptions): Promise<StringReading[]> {
  const sampleRate = checkSampleRate('sampleRate', only(options, 'sampleRate', 'targets').sampleRate);
  const targets = reals('targets', options.targets, 1, MAX_TARGETS);
  const highest = Math.min(TARGET_HZ.max, HIGHEST_TARGET_SHARE * sampleRate);
  targets.forEach((hz, index) => ranged(`targets[${index}]`, hz, TARGET_HZ.min, highest, 'Hz'));
  const most = Math.floor(MAX_SECONDS * sampleRate);
  if (isArray(samples) && samples.length > most) {
    throw new RangeError(
      `samples is too long: the most is ${MAX_SECONDS} s, or ${most} samples, not ${samples.length}`,
    );
  }
  const copy = reals('samples', samples, 1, most);
  const { module } = await loadWasm();
  return new StringReader(await WebAssembly.instantiate(module)).read(copy, sampleRate, targets);
}
