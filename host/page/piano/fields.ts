/** The values that a saved piano's fields may have. `stretchCurve` accepts all of them. */
import type { StretchOptions } from '../../music/index.js';
import { readNumber } from '../../ui/format.js';
import type { Choices } from '../../ui/select.js';
import { KEY_RANGE } from '../common/piano-keys.js';

type Style = StretchOptions['style'];

export const STYLES: Choices<Style> = [
  ['mixed', 'Mixed: 6:3, then 4:2, then 2:1'],
  ['2:1', '2:1, the narrowest'],
  ['4:2', '4:2'],
  ['6:3', '6:3, the widest'],
  ['twelfths', 'Pure twelfths'],
];

export const RANGES = {
  a4: { min: 220, max: 880, unit: ' Hz' },
  midi: { ...KEY_RANGE, unit: '' },
  inharmonicity: { min: 1e-6, max: 0.1, unit: '' },
  frequency: { min: 10, max: 10_000, unit: ' Hz' },
} as const;

function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Returns the field's number, which an editor may have put in quotes. An error names it as `path` + `field`. */
export function checkField(field: keyof typeof RANGES, found: unknown, path = ''): number {
  const { min, max, unit } = RANGES[field];
  const value = typeof found === 'string' ? Number(found) || readNumber(found) || found : found;
  const mustBeWhole = field === 'midi';
  if (typeof value === 'number' && value >= min && value <= max && (!mustBeWhole || Number.isInteger(value)))
    return value;
  const allowed = `a ${mustBeWhole ? 'whole ' : ''}number from ${min} to ${max}${unit}`;
  throw new RangeError(`${path}${field} must be ${allowed}, not ${quote(value)}`);
}

/** Returns the octave style, whatever its case and the spaces around it. */
export function checkStyle(found: unknown): Style {
  const text = typeof found === 'string' ? found.normalize('NFKC').trim().toLowerCase() : found;
  const styles = STYLES.map(([style]) => style);
  const style = styles.find((known) => known === text);
  if (!style) throw new RangeError(`style must be one of ${styles.join(', ')}, not ${quote(text)}`);
  return style;
}
