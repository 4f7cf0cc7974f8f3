import { formatSigned } from '../../ui/format.js';
import { describeBeat } from '../../ui/format.js';
import type { StrokeReading } from '../../analysis/strokes/stroke-analyser.js';
import { centsFrom, type Target } from '../../analysis/target.js';

/** Two strings of a key that beat. */
export interface Unison {
  readonly midi: number;
  /** The one that is further from the target, in Hz. */
  readonly worstHz: number;
  readonly text: string;
}

/** Undefined if the reading is of another key, or finds one string only, or strings that do not beat. */
export function unisonOf({ targets, strings }: StrokeReading, key: Target | undefined): Unison | undefined {
  const [low, high] = strings.map(({ frequency }) => frequency);
  if (targets[0] !== key?.frequency || low === high) return undefined;
  const [below, above] = [centsFrom(key, low), centsFrom(key, high)];
  return {
    midi: key.midi,
    worstHz: Math.abs(below) > Math.abs(above) ? low : high,
    text: `${key.label} has strings at ${formatSigned(below)} and ${formatSigned(above)} cents: ${describeBeat(high - low)}.`,
  };
}
