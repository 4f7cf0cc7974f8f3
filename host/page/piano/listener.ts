import type { Reading } from '../../../worklet/reading.js';
import { INHARMONICITY_RANGE } from '../../music/inharmonicity.js';
import { partialRatio } from '../../music/stretch.js';
import { Follower, type Heard } from '../../ui/tuner/follower.js';
import { turnsBetween } from '../../ui/tuner/strobe-bands.js';
import type { PianoAims } from './aims.js';
import { partialFor } from './keys.js';
import type { KeyRecord } from './piano.js';
import { StrikeDetector } from './strike-detector.js';

/** B is the median of a second's readings, once their middle half lies within this share of it. */
const B_READINGS = 50;
const B_SPREAD = 0.3;
/** A sound further than this from a locked key is another key. */
const FURTHEST_CENTS = 170;
/** A pitch that scatters more than this is a voice, or a pin being turned. */
const STEADY_CENTS = 3;
/** A partial that seems further than this share from where the engine expects it has not been found yet. */
const STRAY_SHARE = 0.02;
/** Over 0.2 s, a partial's phase gives its frequency ten times as closely as between two readings. */
const RATE_READINGS = 10;

/** One stroke of a key, until it fades or another follows. */
interface Stroke {
  readonly midi: number;
  frequency?: number;
  /** The latest readings of B; none once it has been reported. */
  stiffness?: number[];
}

/** Follows a piano's keys, each by the partial that suits it, and reports what it learns of them. */
export class Listener {
  private follower: Follower;
  private previous?: Reading;
  /** The partial's frequency between each two of the latest readings, from its phase. */
  private rates: number[] = [];
  private stroke?: Stroke;
  private strikes = new StrikeDetector();
  /** Until a key is struck, what sounds is shown but not reported. */
  private isStruck = false;

  constructor(
    private aims: PianoAims,
    private readonly onKey: (key: KeyRecord) => void,
  ) {
    this.follower = new Follower(aims);
  }

  /** A source has started. A recording opens with a strike of its own, where a microphone may come upon a ringing note. */
  start(isRecording: boolean): void {
    this.strikes = new StrikeDetector();
    this.isStruck = isRecording;
  }

  /** Ends the stroke, and reports nothing more of what is sounding now. */
  awaitStrike(): void {
    this.finish();
    this.isStruck = false;
  }

  /** The targets, or the lock, have changed. */
  aim(aims: PianoAims): void {
    this.aims = aims;
    this.follower = new Follower(aims);
  }

  /** Returns the reading as the key's own partial has it, and the note. */
  update(raw: Reading): { reading: Reading; heard?: Heard } {
    const reading = this.byPartial(raw);
    const heard = this.follower.update(reading);
    this.previous = raw;
    if (this.strikes.update(raw)) this.isStruck = true;
    if (heard && this.isStruck) this.learn(raw, heard);
    return { reading, heard };
  }

  /** Ends the stroke, and reports where its key was left. */
  private finish(): void {
    const { stroke } = this;
    this.stroke = undefined;
    if (stroke?.frequency) this.onKey({ midi: stroke.midi, frequency: stroke.frequency });
  }

  /** The reading of a string with the curve's B whose partial lay where this one's does. */
  private byPartial(reading: Reading): Reading {
    const { previous, aims } = this;
    if (reading.frequency === 0) return reading;
    const { midi, inharmonicity } = aims.key(aims.nearest(reading.frequency).midi);
    const partial = partialFor(midi);
    const expected = reading.frequency * partialRatio(partial, reading.inharmonicity);
    const turns = partial > 1 && previous?.frequency ? turnsBetween(previous, reading, partial) : undefined;
    const latest = previous && turns ? turns / (reading.time - previous.time) : NaN;
    const isNear = (hz: number): boolean => Math.abs(hz / expected - 1) < STRAY_SHARE;
    this.rates = [...this.rates.slice(1 - RATE_READINGS), latest].filter(isNear);
    const hz = this.rates.reduce((sum, rate) => sum + rate, 0) / this.rates.length || expected;
    return { ...reading, inharmonicity, frequency: hz / partialRatio(partial, inharmonicity) };
  }

  private learn({ frequency, inharmonicity }: Reading, heard: Heard): void {
    const { midi } = heard.target;
    const isKey = !heard.faded && Math.abs(heard.cents) < FURTHEST_CENTS;
    if (!isKey || midi !== this.stroke?.midi) this.finish();
    if (!isKey) return;
    const stroke = (this.stroke ??= { midi, stiffness: [] });
    if (!heard.settled || frequency === 0) return;
    if (heard.uncertainty < STEADY_CENTS) stroke.frequency = heard.frequency;
    if (!stroke.stiffness) return;
    stroke.stiffness = [...stroke.stiffness.slice(1 - B_READINGS), inharmonicity];
    const sorted = stroke.stiffness.toSorted((a, b) => a - b);
    const [low, median, high] = [0.25, 0.5, 0.75].map((share) => sorted[Math.floor(share * sorted.length)]);
    const { min, max } = INHARMONICITY_RANGE;
    if (sorted.length < B_READINGS || !(median > min && median < max) || high - low > B_SPREAD * median) return;
    stroke.stiffness = undefined;
    this.onKey({ midi, inharmonicity: median });
  }
}
