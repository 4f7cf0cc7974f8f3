import { toCents } from '../../util/cents.js';
import { RANGES } from './fields.js';
import { HIGHEST_MEASURED_KEY } from './keys.js';

/** B is the median of a second's readings, once their middle half lies within this share of it. */
const B_READINGS = 50;
const B_SPREAD = 0.3;
/** A treble string's upper partials die within a second, and the top keys altogether. This many readings must do. */
const MIN_READINGS = 10;
/** The middle half of such a brief note's readings must lie within this. */
const BRIEF_SPREAD_CENTS = 15;

/** Why a strike gave no measurement. */
export type Fault = 'brief' | 'unsteady';

function quartiles(values: readonly number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  return [0.25, 0.5, 0.75].map((share) => sorted[Math.floor(share * sorted.length)]);
}

const isInRange = (b: number): boolean => b > RANGES.inharmonicity.min && b < RANGES.inharmonicity.max;

/** The median, if the values agree. */
function medianIfConsistent(values: readonly number[]): number | undefined {
  const [low, median, high] = quartiles(values);
  return isInRange(median) && high - low <= B_SPREAD * median ? median : undefined;
}

/** The measurements of one strike of a key, until it fades or another follows. */
export class Strike {
  /** The key's last stable pitch. */
  steadyHz?: number;
  /** Undefined until it has been measured. */
  inharmonicity?: number;
  private readonly frequencies: number[] = [];
  /** B, from when the note had settled. */
  private readonly inharmonicities: number[] = [];

  constructor(readonly midi: number) {}

  get needsInharmonicity(): boolean {
    return this.midi <= HIGHEST_MEASURED_KEY;
  }

  /** The key's last stable pitch, or the median for a top note that was too brief to settle. */
  get frequency(): number | undefined {
    const { frequencies, steadyHz } = this;
    const isBrief = frequencies.length >= MIN_READINGS && frequencies.length <= B_READINGS;
    if (steadyHz || this.needsInharmonicity || !isBrief) return steadyHz;
    const [low, median, high] = quartiles(frequencies);
    return toCents(high / low) < BRIEF_SPREAD_CENTS ? median : undefined;
  }

  /** Why the strike gave no measurement. Valid only if it gave none. */
  get fault(): Fault {
    return this.frequencies.length < (this.needsInharmonicity ? B_READINGS : MIN_READINGS) ? 'brief' : 'unsteady';
  }

  add(frequency: number, inharmonicity: number, isSettled: boolean): void {
    const { inharmonicities } = this;
    if (this.frequencies.length <= B_READINGS) this.frequencies.push(frequency);
    if (!isSettled || this.inharmonicity) return;
    inharmonicities.push(inharmonicity);
    if (inharmonicities.length >= B_READINGS)
      this.inharmonicity = medianIfConsistent(inharmonicities.slice(-B_READINGS));
  }

  /** Takes B from the longest run of consistent readings, which is while the upper partials lasted. */
  estimateFromLongestRun(): void {
    const found = this.inharmonicities.filter(isInRange).slice(0, B_READINGS);
    for (let count = found.length; count >= MIN_READINGS && this.steadyHz; count--) {
      for (let from = 0; from + count <= found.length; from++) {
        this.inharmonicity ??= medianIfConsistent(found.slice(from, from + count));
      }
    }
  }
}
