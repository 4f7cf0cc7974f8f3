/** A piano as it is saved, exported and imported. */
import type { StretchOptions } from '../../music/index.js';
import { attempt } from '../../ui/attempt.js';
import { decodeText } from '../../util/decode-text.js';
import { checkField, checkStyle } from './fields.js';

export const PIANO_VERSION = 1;
export const MAX_NAME_CHARACTERS = 200;
/** A piano takes about 8 KB. */
export const MAX_PIANO_BYTES = 1_000_000;
const FORMAT = 'kalmonic-piano';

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

export const newPiano = (name: string): Piano => ({ name, style: 'mixed', a4: 440, keys: [] });

export function withKey(piano: Piano, change: KeyRecord): Piano {
  const others = piano.keys.filter(({ midi }) => midi !== change.midi);
  const key = { ...piano.keys.find(({ midi }) => midi === change.midi), ...change };
  return { ...piano, keys: [...others, key].sort((a, b) => a.midi - b.midi) };
}

type Found = Record<string, unknown>;

function checkKey(found: Found | null, index: number): KeyRecord {
  const path = `keys[${index}].`;
  const optional = (field: 'inharmonicity' | 'frequency'): object =>
    (found?.[field] ?? null) === null ? {} : { [field]: checkField(field, found?.[field], path) };
  return { midi: checkField('midi', found?.midi, path), ...optional('inharmonicity'), ...optional('frequency') };
}

/** Returns a valid piano, or throws an error that names the first fault. */
export function checkPiano(found: unknown): Piano {
  const { name, a4, style: typed, keys } = found as Found;
  if (typeof name !== 'string' || name.length > MAX_NAME_CHARACTERS) {
    throw new TypeError(`name must be text of at most ${MAX_NAME_CHARACTERS} characters`);
  }
  const style = checkStyle(typed);
  if (!Array.isArray(keys)) throw new TypeError('keys must be a list');
  const checked = keys.map(checkKey).sort((a, b) => a.midi - b.midi);
  const twice = checked.find(({ midi }, index) => midi === checked[index - 1]?.midi);
  if (twice) throw new RangeError(`keys has MIDI note ${twice.midi} twice`);
  return { name, a4: checkField('a4', a4), style, keys: checked };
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
