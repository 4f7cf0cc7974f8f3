/** The entries of the tuner's lists, in the player's own note names. */
import { INSTRUMENTS, type InstrumentName } from '../../music/instruments.js';
import { nameOf, parseRoot, type Naming as Names } from '../../music/names.js';
import { TRANSPOSITION_RANGE } from '../../music/options.js';
import type { Spelling } from '../../music/spelling.js';
import { TEMPERAMENTS, type Scale, type TemperamentName } from '../../music/temperaments.js';
import { formatSigned } from '../format.js';
import type { Choices } from '../select.js';
import { HIGHEST_NOTE, LOWEST_NOTE, type TunerSettings } from './settings.js';
import type { Target } from '../../analysis/target.js';

type Naming = Names & Spelling;

const DESCRIPTION_CHARACTERS = 60;
/** Each root as keys are usually named, since a temperament spells its notes from its root's name. */
const ROOTS = ['C', 'C♯', 'D', 'E♭', 'E', 'F', 'F♯', 'G', 'A♭', 'A', 'B♭', 'B'];

/** Who plays at each transposition, most common first. */
const TRANSPOSERS = new Map([
  [0, 'concert pitch'],
  [2, 'trumpet, clarinet'],
  [9, 'alto saxophone'],
  [14, 'tenor saxophone'],
  [21, 'baritone saxophone'],
  [7, 'horn, cor anglais'],
  [3, 'clarinet'],
  [5, 'alto flute'],
  [12, 'guitar, bass'],
  [-12, 'piccolo'],
]);

export const INSTRUMENT_CHOICES: Choices<TunerSettings['instrument']> = [
  ['chromatic', 'Chromatic'],
  ...Object.entries(INSTRUMENTS).map(([name, { label }]) => [name as InstrumentName, label] as const),
  ['custom', 'Custom'],
];

export function scaleLabel({ description, cents }: Scale): string {
  if (description.length > DESCRIPTION_CHARACTERS) return `${description.slice(0, DESCRIPTION_CHARACTERS)}…`;
  return description || `Scale of ${cents.length} notes`;
}

export function temperamentChoices(scale: Scale | null): Choices<TunerSettings['temperament']> {
  const builtIn = Object.entries(TEMPERAMENTS).map(
    ([name, known]) => [name as TemperamentName, known.description] as const,
  );
  return scale ? [...builtIn, ['scala', scaleLabel(scale)]] : builtIn;
}

/** The name of a pitch class as it sounds. */
const soundingName = (pitchClass: number, naming: Naming): string =>
  nameOf(pitchClass, { ...naming, transposition: 0 }).name;

/** A root's name. Every temperament that spells its notes has its root as it was given. */
const rootName = (root: string, naming: Naming): string =>
  soundingName(parseRoot(root), { ...naming, temperament: 'meantone', root });

/** Each root by the letter name under which it is stored, in the order of pitch class. */
export function rootChoices(naming: Naming): Choices<string> {
  return ROOTS.with(parseRoot(naming.root), naming.root).map((root) => [root, rootName(root, naming)]);
}

/** An instrument's key is what sounds when it plays a written C. Keys are always spelt with flats. */
const keyOf = (transposition: number, naming: Naming): string =>
  soundingName(-transposition, { ...naming, accidentals: 'flats' });

export function transpositionChoices(naming: Naming): Choices<number> {
  const { min, max } = TRANSPOSITION_RANGE;
  const all = Array.from({ length: max - min + 1 }, (_, index) => min + index);
  return [...new Set([...TRANSPOSERS.keys(), ...all])].map((semitones) => {
    const players = TRANSPOSERS.get(semitones);
    return [semitones, `${keyOf(semitones, naming)} (${formatSigned(semitones)})${players ? `: ${players}` : ''}`];
  });
}

/** The MIDI notes from A0 to C8, with their written names. */
export function noteChoices(naming: Naming): Choices<number> {
  const notes = Array.from({ length: HIGHEST_NOTE - LOWEST_NOTE + 1 }, (_, index) => LOWEST_NOTE + index);
  return notes.map((midi) => [midi, nameOf(midi, naming).label]);
}

/** A summary of the settings that move or rename notes. */
export function describeStandard(settings: TunerSettings, strings: readonly Target[] = []): string {
  const offScale = [...new Set(strings.filter(({ isOffScale }) => isOffScale).map(({ label }) => label))];
  const { a4, temperament, root, transposition } = settings;
  const scale = temperament === 'scala' ? 'Scala' : TEMPERAMENTS[temperament].description;
  return [
    `A4 = ${a4}\u00a0Hz`,
    temperament !== 'equal' && `${scale} on ${rootName(root, settings)}`,
    offScale.length > 0 && `Not in the scale, so equal-tempered: ${offScale.join(', ')}`,
    transposition !== 0 &&
      (strings.length > 0 ? 'Strings are named as they sound' : `Written in ${keyOf(transposition, settings)}`),
  ]
    .filter(Boolean)
    .join(' · ');
}
