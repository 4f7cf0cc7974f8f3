/** A piano as it is saved, exported and imported. */
import { checkNumber } from '../../../worklet/validation.js';
import { decodeText } from '../../music/decode-text.js';
import { INHARMONICITY_RANGE } from '../../music/inharmonicity.js';
import { A4_RANGE, checkChoice } from '../../music/options.js';
import { DEFAULT_STRETCH, KEY_RANGE, OCTAVE_STYLES, type StretchOptions } from '../../music/stretch.js';
import { attempt } from '../../ui/attempt.js';
import { readNumber } from '../../ui/format.js';

export const PIANO_VERSION = 1;
export const MAX_NAME_CHARACTERS = 200;
/** A piano takes about 8 KB. */
export const MAX_PIANO_BYTES = 1_000_000;
const FORMAT = 'kalmonic-piano';
const FREQUENCY_RANGE = { kind: 'number', unit: 'Hz', min: 10, max: 10_000 } as const;

export interface KeyRecord {
  readonly midi: number;
  /** B, if it has been measured. */
  readonly inharmonicity?: number;
  /** The first partial as it was last heard, in Hz. */
  readonly frequency?: number;
}

export interface Piano extends Readonly<StretchOptions> {
  readonly name: string;
  /** From the lowest up, and each at most once. */
  readonly keys: readonly KeyRecord[];
}

export const newPiano = (name: string): Piano => ({ name, ...DEFAULT_STRETCH, keys: [] });

export function withKey(piano: Piano, change: KeyRecord): Piano {
  const others = piano.keys.filter(({ midi }) => midi !== change.midi);
  const key = { ...piano.keys.find(({ midi }) => midi === change.midi), ...change };
  return { ...piano, keys: [...others, key].sort((a, b) => a.midi - b.midi) };
}

type Found = Record<string, unknown>;

/** An editor may have put a number in quotes. */
const numberOf = (name: string, value: unknown, range: Parameters<typeof checkNumber>[2]): number =>
  checkNumber(name, typeof value === 'string' ? Number(value) || readNumber(value) || value : value, range);

function checkKey(found: Found | null, index: number): KeyRecord {
  const optional = (name: string, range: Parameters<typeof checkNumber>[2]): object =>
    (found?.[name] ?? null) === null ? {} : { [name]: numberOf(`keys[${index}].${name}`, found?.[name], range) };
  return {
    midi: numberOf(`keys[${index}].midi`, found?.midi, KEY_RANGE),
    ...optional('inharmonicity', INHARMONICITY_RANGE),
    ...optional('frequency', FREQUENCY_RANGE),
  };
}

/** Returns a valid piano, or throws an error that names the first fault. */
export function checkPiano(found: unknown): Piano {
  const { name, a4, style: typed, keys } = found as Found;
  const style = typeof typed === 'string' ? typed.normalize('NFKC').trim().toLowerCase() : typed;
  if (typeof name !== 'string' || name.length > MAX_NAME_CHARACTERS) {
    throw new TypeError(`name must be text of at most ${MAX_NAME_CHARACTERS} characters`);
  }
  checkChoice('style', style, OCTAVE_STYLES);
  if (!Array.isArray(keys)) throw new TypeError('keys must be a list');
  const checked = keys.map(checkKey).sort((a, b) => a.midi - b.midi);
  const twice = checked.find(({ midi }, index) => midi === checked[index - 1]?.midi);
  if (twice) throw new RangeError(`keys has MIDI note ${twice.midi} twice`);
  return { name, a4: numberOf('a4', a4, A4_RANGE), style: style as Piano['style'], keys: checked };
}

export const exportPiano = (piano: Piano): string =>
  `${JSON.stringify({ format: FORMAT, version: PIANO_VERSION, ...piano }, null, 2)}\n`;

/** A saved entry that cannot be opened, as a file to mend and import. Text that is not JSON is left as it is. */
export function exportUnreadable(text: string): { name: string; json: string } {
  const { version, settings } = attempt(() => JSON.parse(text)) ?? {};
  if (typeof settings?.name !== 'string') return { name: '', json: text };
  const json = `${JSON.stringify({ format: FORMAT, version, ...settings }, null, 2)}\n`;
  return { name: settings.name.slice(0, MAX_NAME_CHARACTERS), json };
}

export function importPiano(bytes: Uint8Array): Piano {
  if (bytes.length > MAX_PIANO_BYTES) throw new RangeError(`A piano's file can have at most ${MAX_PIANO_BYTES} bytes`);
  let found: Found | null;
  try {
    found = JSON.parse(decodeText(bytes).trim());
  } catch (cause) {
    throw new SyntaxError(`It is not JSON (${(cause as Error).message})`, { cause });
  }
  if (found?.format !== FORMAT) throw new TypeError(`It is not a piano: its format must be "${FORMAT}"`);
  if (found.version !== PIANO_VERSION && found.version !== String(PIANO_VERSION)) {
    throw new RangeError(
      `Its version is ${JSON.stringify(found.version)}, and this page reads version ${PIANO_VERSION}`,
    );
  }
  return checkPiano(found);
}
