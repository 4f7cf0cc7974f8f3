// Mangles audio files and reads them: `tsx test/unit/cli/fuzz.ts RUNS [SEED]`. It is a process of its own
// so that a hang can be ended and its memory measured. It prints the outcomes as JSON.
import { SIXTEEN_BITS } from '../../../host/audio/read/source.js';
import { seeded } from '../../support/signals.js';
import { openBytes } from './decode.js';
import { bytes, chunk, exactSamples, id3, le, lena, wav } from './files.js';
import { flac, oggFlac, oggPages, sealed } from './flac-files.js';

const [runs, seed = 1] = process.argv.slice(2).map(Number);
const { uniform } = seeded(seed);
const below = (limit: number) => Math.floor(uniform() * limit);
const pick = <T>(items: T[]) => items[below(items.length)];

const audio = [exactSamples(600, 16, 1), exactSamples(600, 16, 2)];
const mp3 = lena('lena.mp3');
const FILES = [
  wav(audio, { before: [chunk('LIST', 'INFOx')], after: [chunk('cue ', 'marks')] }),
  wav(audio, { container: 'RF64', speakers: 3, bits: 32, float: true }),
  wav(audio, { container: 'RIFX', bits: 24, dataSize: 0 }),
  wav(audio, { before: [Buffer.alloc(64)], after: [Buffer.alloc(64), chunk('cue ', 'marks')] }),
  bytes(wav(audio, { container: 'RIFX', speakers: 3 }), Buffer.alloc(99), wav(audio).subarray(44)),
  wav(audio).fill(0, 36, 44),
  bytes(id3('tag'), flac(audio, { tags: ['TITLE=a', 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK=3'] })),
  mp3.subarray(0, 3000),
  mp3.subarray(1000, 4000),
];
const OGG_FILES = [oggFlac(audio), lena('lena.ogg'), lena('lena.opus')].map((file) => oggPages(file).slice(0, 6));
const EXTREMES = [0, 1, 0x7f, 0x80, 0xff, 0xffff, 0x7fffffff, 0x80000000, -2, -1];

/** Overwrites a few fields, mostly near the start, where the headers are. */
function mangled(file: Buffer) {
  const copy = Buffer.from(file);
  for (let count = 1 + below(3); count > 0; count--) {
    const value = uniform() < 0.6 ? pick(EXTREMES) : below(2 ** 32);
    le(pick([1, 1, 2, 4, 8]), value).copy(copy, below(Math.min(copy.length, pick([48, 120, 400, Infinity]))));
  }
  return copy;
}

function nextFile() {
  if (uniform() < 0.65) return mangled(pick(FILES));
  const pages = pick(OGG_FILES);
  const target = below(3);
  return bytes(...pages.map((page, index) => (index === target ? sealed(mangled(page)) : page)));
}

console.error = () => {};
const outcomes: Record<string, number> = {};
for (let run = 0; run < runs; run++) {
  const whole = nextFile();
  const file = uniform() < 0.2 ? whole.subarray(0, below(whole.length)) : whole;
  let outcome = 'read';
  try {
    const { pieces, format } = await openBytes(file, () => {});
    // The lossy decoders take a while to start, so most runs only walk their containers.
    let left = format.samples !== SIXTEEN_BITS || uniform() < 0.1 ? 4 : 0;
    for await (const piece of pieces) {
      if (left-- > 0 && (await piece.decode()).length !== format.channels) outcome = 'wrong channel count';
    }
  } catch (error) {
    outcome = /^(truncated|damaged|unsupported|empty):/.exec((error as Error).message)?.[1] ?? `run ${run}: ${error}`;
  }
  outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
}
console.log(JSON.stringify({ outcomes, megabytes: process.resourceUsage().maxRSS / 1024 }));
