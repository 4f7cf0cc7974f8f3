import { cents, fromDecibels, scaled } from '../../support/signals.js';
import { quantile, share } from '../common/stats.js';
import { placed, RATE, toSamples } from '../common/stream.js';
import { type PitchReading, type Track } from '../pitch/runner.js';
import { mix, random, white } from '../pitch/signals.js';
import { type RoomsCorpus } from './corpus.js';
import { averages, during, envelope, isNote, SETTLE } from './scene.js';

const LEAD_IN = 0.3;
const SECONDS = 1.2;
const ATTACK = fromDecibels(-22);
const FLOOR = fromDecibels(-62);
const STRINGS_PER_BAND = 36;
const BANDS = {
  '1e-5 to 1e-4': [1e-5, 1e-4],
  '1e-4 to 1e-3': [1e-4, 1e-3],
  '1e-3 to 5e-3': [1e-3, 5e-3],
  '5e-3 to 3e-2': [5e-3, 3e-2],
};

/** The only tie between B and pitch: a string that stiff and that low would be a bar. */
const lowestHz = (B: number) => Math.max(27.5, 27500 * B);

function addPartial(samples: Float32Array, hz: number, level: number, phase: number, decay: number) {
  const [fade, turn] = [Math.exp(-decay / RATE), (2 * Math.PI * hz) / RATE];
  const [cos, sin] = [fade * Math.cos(turn), fade * Math.sin(turn)];
  let re = level * Math.cos(phase);
  let im = level * Math.sin(phase);
  for (let n = 0; n < samples.length; n++) {
    samples[n] += im;
    const next = re * cos - im * sin;
    im = re * sin + im * cos;
    re = next;
  }
}

/** Partial k lies at k sqrt((1 + B k^2) / (1 + B)) times `hz`. A pair of strings straddles `hz`. */
function createString([lowB, highB]: number[], paired: boolean, seed: string) {
  const { between, gaussian } = random(seed);
  const logBetween = (low: number, high: number) => low * (high / low) ** between(0, 1);
  const B = logBetween(lowB, highB);
  const hz = logBetween(lowestHz(B), 4186);
  const [slope, pluckAt, decay] = [between(0.3, 1.5), between(0.08, 0.25), between(0.5, 2.5)];
  const apart = between(0.5, 3);
  const detunes = paired ? [-apart / 2, apart / 2] : [0];
  const samples = new Float32Array(toSamples(SECONDS));
  for (let k = 1; k <= 40; k++) {
    const partialHz = hz * k * Math.sqrt((1 + B * k * k) / (1 + B));
    if (partialHz > 14000) break;
    const radiated = 1 / Math.hypot(1, (90 / partialHz) ** 2); // a soundboard is deaf to deep bass
    const level = k ** -slope * Math.abs(Math.sin(Math.PI * k * pluckAt)) * radiated * fromDecibels(4 * gaussian());
    const phase = between(0, 2 * Math.PI);
    for (const detune of detunes) {
      addPartial(samples, partialHz * 2 ** (detune / 1200), level, phase, decay * Math.sqrt(k));
    }
  }
  return { B, hz, samples: scaled(samples, ATTACK / envelope(samples, hz).attack) };
}

type Clip = Record<'right' | 'octave' | 'wrong' | 'cents', number>;

function summarise(clips: Clip[]) {
  const errors = clips.map((clip) => clip.cents).filter(Number.isFinite);
  const shares = averages(clips, ['right', 'octave', 'wrong']);
  return { ...shares, medianCents: quantile(errors, 0.5), p95Cents: quantile(errors, 0.95) };
}

export async function scoreStiffness(track: Track, corpus: RoomsCorpus, quick: boolean) {
  const result = { bands: {} as Record<string, ReturnType<typeof summarise>>, clips: [] as Clip[] };
  for (const [band, limits] of Object.entries(BANDS)) {
    const clips = [];
    for (let i = 0; i < (quick ? 8 : STRINGS_PER_BAND); i++) {
      const seed = `${corpus.seed}/${band}/${i}`;
      const { B, hz, samples } = createString(limits, i % 2 === 1, seed);
      const quiet = placed(samples, toSamples(LEAD_IN));
      const input = mix(quiet, white(quiet.length, `noise/${seed}`), FLOOR);
      const readings = during(await track(input, 'instrument'), LEAD_IN + SETTLE);
      const isRight = (reading: PitchReading) => isNote(reading.hz, hz);
      const isWrong = (reading: PitchReading) => reading.hz > 0 && !isRight(reading);
      // Wide, since a stiff string's second partial is itself up to 75 cents sharp.
      const isOctave = (reading: PitchReading) => {
        const semitones = Math.abs(cents(reading.hz, hz)) / 100;
        return isWrong(reading) && semitones > 6 && Math.abs(semitones - 12 * Math.round(semitones / 12)) <= 1;
      };
      const errors = during(readings, LEAD_IN + 0.5)
        .filter(isRight)
        .map((r) => Math.abs(cents(r.hz, hz)));
      const [right, octave, wrong] = [isRight, isOctave, isWrong].map((test) => share(readings, test));
      clips.push({ B, hz, right, octave, wrong, cents: quantile(errors, 0.5) });
    }
    result.bands[band] = summarise(clips);
    result.clips.push(...clips);
  }
  return { all: summarise(result.clips), ...result };
}
