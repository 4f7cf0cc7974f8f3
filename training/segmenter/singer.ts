// Synthetic singers, and players of bowed and blown instruments, whose notes are known.
import { quantile } from '../../test/bench/common/stats.js';
import { Random, RATE, hzOf, melodyOf, type Phrase, type TrueNote } from './phrase.js';

/** Contours have a value for each millisecond. */
const STEPS_PER_SECOND = 1000;
/** The first three formants in Hz: of five vowels, and of a nasal. */
const VOWELS = [
  [750, 1200, 2600],
  [300, 2200, 2900],
  [500, 1800, 2500],
  [520, 880, 2500],
  [330, 800, 2300],
];
const NASAL = [260, 1100, 2400];
const FORMANT_WIDTHS_HZ = [110, 140, 200];
const SILENT_DB = -70;
/** The pitch and the level wander with a time constant of 60 ms. */
const WANDER_RATE = 1 / (0.06 * STEPS_PER_SECOND);

/** How a note is joined to the one before. */
type Articulation = 'rest' | 'slur' | 'sonorant' | 'voiced stop' | 'unvoiced';
const SUNG_ARTICULATIONS: Articulation[] = [
  'rest',
  'slur',
  'slur',
  'sonorant',
  'sonorant',
  'voiced stop',
  'unvoiced',
  'unvoiced',
];
const BLOWN_ARTICULATIONS: Articulation[] = ['rest', 'slur', 'slur', 'unvoiced'];

/** The performer's target in one step. */
interface Target {
  key: number;
  levelDb: number;
  formants: number[];
  /** From 0 to 1. */
  vibrato: number;
  hiss?: boolean;
  /** The pitch starts here, with no glide from the last. */
  jumpsTo?: number;
}

/** The steps of a note. */
interface Span {
  from: number;
  to: number;
  isSlurred: boolean;
}

export interface Style {
  /** Words, scoops and loose intonation, which an instrument has not. */
  sings: boolean;
  notes: number;
  seconds: [least: number, most: number];
  vibratoSemitones: number;
}

function plan(random: Random, style: Style): { targets: Target[]; spans: Span[] } {
  const looseness = style.sings ? random.between(0.4, 1) : 0.15;
  const tuning = looseness * random.between(-0.4, 0.4);
  const keys = melodyOf(random, random.between(46, style.sings ? 70 : 82), style.notes);
  const targets: Target[] = [];
  const spans: Span[] = [];
  const hold = (seconds: number, target: (share: number, time: number) => Partial<Target>): void => {
    const [count, last] = [Math.round(seconds * STEPS_PER_SECOND), targets.at(-1)];
    const base = { key: keys[0], levelDb: SILENT_DB, formants: VOWELS[0], vibrato: 0, ...last };
    for (let i = 0; i < count; i++) {
      targets.push({ ...base, hiss: false, jumpsTo: undefined, ...target(i / count, i / STEPS_PER_SECOND) });
    }
  };
  let formants = random.pick(VOWELS);
  keys.forEach((written, index) => {
    let articulation = index === 0 ? 'rest' : random.pick(style.sings ? SUNG_ARTICULATIONS : BLOWN_ARTICULATIONS);
    if (articulation === 'slur' && written === keys[index - 1]) articulation = style.sings ? 'sonorant' : 'unvoiced';
    const key = written + tuning + 0.2 * looseness * random.gaussian();
    const levelDb =
      articulation === 'slur' ? targets[targets.length - 1].levelDb + random.between(-2, 2) : random.between(-4, 4);
    if (articulation !== 'slur' && style.sings) formants = random.pick(VOWELS);
    let [jumpsTo, early]: [number | undefined, number] = [undefined, 0];
    if (articulation === 'rest' || articulation === 'unvoiced') {
      const [from, fall] = [targets.at(-1)?.key ?? key, looseness * random.between(-0.3, 2)];
      if (index > 0)
        hold(random.between(0.02, 0.07), (share) => ({ key: from - fall, levelDb: levelDb - 6 - 14 * share }));
      const seconds = articulation === 'rest' ? random.between(0.2, 0.6) : random.between(0.03, 0.12);
      hold(seconds, () => ({ levelDb: SILENT_DB, hiss: articulation === 'unvoiced' && style.sings, formants }));
      const scoop = style.sings ? looseness : random.between(0, 0.4);
      jumpsTo = key + scoop * (articulation === 'rest' ? random.between(-3, 0.5) : random.between(-1.5, 1.5));
      if (style.sings && articulation === 'rest' && random.chance(0.4)) {
        // The first word starts with a voiced consonant, under the note.
        const [seconds, dipDb, from] = [random.between(0.04, 0.12), random.between(4, 16), jumpsTo];
        hold(seconds, (share) => ({
          key: (from + key) / 2,
          levelDb: levelDb - dipDb,
          formants: NASAL,
          jumpsTo: share === 0 ? from : undefined,
        }));
        [jumpsTo, early] = [undefined, seconds * random.between(0, 0.8)];
      }
    } else if (articulation !== 'slur') {
      const [seconds, isStop] = [random.between(0.04, 0.11), articulation === 'voiced stop'];
      const [dipDb, sag] = isStop
        ? [random.between(10, 24), random.between(0.5, 3)]
        : [random.between(2, 10), random.between(0, 0.8)];
      const [from, turn] = [targets[targets.length - 1].key, random.between(0, 1)];
      hold(seconds, (share) => ({
        key: (share < turn ? from : key) - sag,
        levelDb: levelDb - dipDb,
        formants: NASAL,
        vibrato: 0,
      }));
      early = seconds * random.between(0, 0.4);
    }
    const start = targets.length - Math.round(early * STEPS_PER_SECOND);
    const [swellDb, slide] = [random.between(-7, 4), 0.3 * looseness * random.gaussian()];
    // A singer lands a little off the note, most often under it, and corrects that by ear.
    const miss = style.sings ? looseness * (0.45 * random.gaussian() - 0.15) : 0;
    const correctionSeconds = random.logBetween(0.05, 0.2);
    const vibratoDelay = style.notes === 1 ? random.between(-0.4, 0.3) : random.between(0, 0.3);
    // A diphthong or a final nasal changes the sound within the note.
    const [turn, ending] = [style.sings ? random.between(0.5, 1.7) : 1, random.pick([NASAL, random.pick(VOWELS)])];
    hold(random.logBetween(...style.seconds), (share, time) => ({
      key: key + slide * (share - 0.5) + miss * Math.exp(-time / correctionSeconds),
      levelDb: levelDb + swellDb * share,
      formants: share < turn ? formants : ending,
      vibrato: Math.max(0, Math.min(1, (time - vibratoDelay) / 0.2)),
      jumpsTo: time === 0 ? jumpsTo : undefined,
    }));
    spans.push({ from: start, to: targets.length, isSlurred: articulation === 'slur' });
  });
  hold(0.4, () => ({ levelDb: SILENT_DB }));
  return { targets, spans };
}

/** The pitch follows its target as a damped spring, so it glides and overshoots. It also has drift and vibrato. */
function pitchContour(random: Random, targets: Target[], { sings, vibratoSemitones }: Style): number[] {
  const step = 1 / STEPS_PER_SECOND;
  const [stiffness, damping] = [sings ? random.between(28, 60) : random.logBetween(40, 250), random.between(0.5, 1)];
  const [vibratoHz, wanderSemitones] = [random.between(3.8, 7.5), sings ? random.between(0.05, 0.2) : 0.03];
  let [key, speed, vibratoCycles, rough, wander] = [targets[0].key, 0, random.between(0, 1), 0, 0];
  return targets.map((target) => {
    if (target.jumpsTo !== undefined) [key, speed] = [target.jumpsTo, 0];
    speed += step * stiffness * (stiffness * (target.key - key) - 2 * damping * speed);
    key += step * speed;
    vibratoCycles += step * vibratoHz * (1 + 0.5 * wander);
    rough += -WANDER_RATE * rough + wanderSemitones * Math.sqrt(2 * WANDER_RATE) * random.gaussian();
    wander += 4 * WANDER_RATE * (rough - wander);
    return key + wander + target.vibrato * vibratoSemitones * Math.sin(2 * Math.PI * vibratoCycles);
  });
}

/** A sawtooth with breath in it, through three formants. */
function voice(random: Random, targets: Target[], keys: number[]): Float32Array {
  const length = RATE / STEPS_PER_SECOND;
  const samples = new Float32Array(targets.length * length);
  const [breath, follow] = [random.logBetween(0.01, 0.25), 1 / (STEPS_PER_SECOND * random.between(0.008, 0.025))];
  const [tremoloDb, tremoloHz] = [random.logBetween(0.2, 4), random.between(2, 7)];
  const formants = [...targets[0].formants];
  const state = formants.map(() => [0, 0]);
  const unsteadyDb = random.logBetween(0.3, 2.5);
  let [phase, gain, power, wander] = [0, 0, 1, 0];
  targets.forEach((target, index) => {
    const tremolo = target.vibrato * tremoloDb * Math.sin((2 * Math.PI * tremoloHz * index) / STEPS_PER_SECOND);
    wander += -WANDER_RATE * wander + unsteadyDb * Math.sqrt(2 * WANDER_RATE) * random.gaussian();
    gain += follow * (10 ** ((target.levelDb + tremolo + wander) / 20) - gain);
    const advance = (hzOf(keys[index]) * (1 + 0.01 * random.gaussian())) / RATE;
    const filters = formants.map((hz, i) => {
      formants[i] += 0.05 * (target.formants[i] - hz);
      const radius = Math.exp((-Math.PI * FORMANT_WIDTHS_HZ[i]) / RATE);
      return [2 * radius * Math.cos((2 * Math.PI * hz) / RATE), -radius * radius];
    });
    for (let n = index * length; n < (index + 1) * length; n++) {
      phase = (phase + advance) % 1;
      // The step is rounded over two samples, against aliasing.
      const edge = Math.max(0, 1 - Math.min(phase, 1 - phase) / advance) ** 2 * Math.sign(0.5 - phase);
      let value = 2 * phase - 1 + edge + breath * random.between(-1, 1);
      for (let i = 0; i < filters.length; i++) {
        value = (1 - filters[i][0] - filters[i][1]) * value + filters[i][0] * state[i][0] + filters[i][1] * state[i][1];
        state[i][1] = state[i][0];
        state[i][0] = value;
      }
      // A singer evens out half of what the formants do to the level.
      power += (value * value - power) / (0.02 * RATE);
      samples[n] = (gain * value) / Math.sqrt(Math.sqrt(power)) + (target.hiss ? 0.2 * random.between(-1, 1) : 0);
    }
  });
  return samples;
}

export function perform(random: Random, style: Style): Phrase {
  const { targets, spans } = plan(random, style);
  const keys = pitchContour(random, targets, style);
  const medians = spans.map(({ from, to }) => quantile(keys.slice(from, to), 0.5));
  const notes = spans.map(({ from, to, isSlurred }, index): TrueNote => {
    // A slurred note is heard to start half-way through the glide.
    const isNearer = (key: number): boolean => Math.abs(key - medians[index]) <= Math.abs(key - medians[index - 1]);
    const glide = isSlurred ? Math.max(0, keys.slice(from, to).findIndex(isNearer)) : 0;
    return { start: (from + glide) / STEPS_PER_SECOND, frequency: hzOf(medians[index]) };
  });
  return { samples: voice(random, targets, keys), notes };
}
