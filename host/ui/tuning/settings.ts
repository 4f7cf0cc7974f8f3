import { DEFAULTS } from '../../../worklet/parameters.js';
import { withChanges } from '../../../worklet/validation.js';
import { INSTRUMENTS, type InstrumentName } from '../../music/instruments.js';
import { parseNote } from '../../music/names.js';
import {
  checkChoice,
  checkScale,
  DEFAULT_TUNING,
  merged,
  resolveTuning,
  type TuningOptions,
} from '../../music/options.js';
import { TEMPERAMENTS, type Scale, type TemperamentName } from '../../music/temperaments.js';
import { createStore, type Store } from '../storage.js';

/** The format version under which settings are stored. Version 1 is the same, with fewer settings. */
const SETTINGS_VERSION = 2;
export const TOLERANCES = [0.5, 1, 2, 5] as const;
export const MAX_STRINGS = 12;
/** A0 and C8, as MIDI notes. */
export const LOWEST_NOTE = 21;
export const HIGHEST_NOTE = 108;

/** Everything that the player can choose. It is plain JSON. */
export interface TunerSettings extends Omit<TuningOptions, 'temperament'> {
  /** `chromatic` aims at the nearest note; the others aim at the nearest open string. */
  instrument: 'chromatic' | 'custom' | InstrumentName;
  /** The sounding notes of the `custom` instrument, such as `E2`. */
  customStrings: readonly string[];
  /** `scala` stands for `scale`. */
  temperament: TemperamentName | 'scala';
  /** The imported scale, which is kept while another temperament is in use. */
  scale: Scale | null;
  /** `auto` shows the strobe unless the system asks for reduced motion. */
  strobe: 'auto' | 'on' | 'off';
  /** How many cents from the target still count as in tune. */
  tolerance: (typeof TOLERANCES)[number];
  /** The engine's, from 0 to 1: higher reads fainter notes, and risks false ones. */
  sensitivity: number;
}

export const DEFAULT_SETTINGS: Readonly<TunerSettings> = Object.freeze({
  ...DEFAULT_TUNING,
  instrument: 'chromatic',
  customStrings: INSTRUMENTS.guitar.strings,
  temperament: 'equal',
  scale: null,
  strobe: 'auto',
  tolerance: 2,
  sensitivity: DEFAULTS.sensitivity,
});

/** The settings as options for `kalmonic/music`. */
export function tuningOptionsOf(settings: TunerSettings): TuningOptions {
  const { a4, temperament, scale, root, names, accidentals, transposition } = settings;
  const chosen = temperament === 'scala' ? scale : temperament;
  if (!chosen) throw new TypeError('temperament "scala" needs a scale');
  return { a4, temperament: chosen, root, names, accidentals, transposition };
}

/** The open strings' notes; none in chromatic mode. */
export function stringsOf({ instrument, customStrings }: TunerSettings): readonly string[] {
  if (instrument === 'chromatic') return [];
  return instrument === 'custom' ? customStrings : INSTRUMENTS[instrument].strings;
}

function checkStrings(strings: readonly string[]): void {
  if (!Array.isArray(strings) || strings.length < 1 || strings.length > MAX_STRINGS) {
    throw new TypeError(`customStrings must be an array of 1 to ${MAX_STRINGS} notes`);
  }
  for (const [index, text] of strings.entries()) {
    const name = `customStrings[${index}]`;
    const midi = parseNote(text, name);
    if (midi < LOWEST_NOTE || midi > HIGHEST_NOTE) throw new RangeError(`${name} must be from A0 to C8, not ${text}`);
  }
}

/** Returns `current` with `changes` applied, or throws an error that names the first bad one. */
export function withSettings(current: TunerSettings, changes: Partial<TunerSettings>): Readonly<TunerSettings> {
  const next = merged(current, changes);
  checkChoice('instrument', next.instrument, ['chromatic', ...Object.keys(INSTRUMENTS), 'custom']);
  checkChoice('temperament', next.temperament, [...Object.keys(TEMPERAMENTS), 'scala']);
  checkChoice('strobe', next.strobe, ['auto', 'on', 'off']);
  checkChoice('tolerance', next.tolerance, TOLERANCES);
  withChanges(DEFAULTS, { sensitivity: next.sensitivity });
  checkStrings(next.customStrings);
  if (next.scale !== null) checkScale('scale', next.scale);
  resolveTuning(tuningOptionsOf(next));
  return Object.freeze(structuredClone(next));
}

/** The store of this name. What it lacks is taken from `base`. */
export function settingsStore(name = '', base = (): TunerSettings => DEFAULT_SETTINGS): Store<TunerSettings> {
  const check = (found: unknown): TunerSettings => withSettings(base(), found as TunerSettings);
  return createStore(name ? `tuner.${name}` : 'tuner', SETTINGS_VERSION, check);
}
