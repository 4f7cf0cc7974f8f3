export const SEMITONES = 12;

const NAMES = {
  letter: { sharps: 'C C♯ D D♯ E F F♯ G G♯ A A♯ B', flats: 'C D♭ D E♭ E F G♭ G A♭ A B♭ B' },
  german: { sharps: 'C Cis D Dis E F Fis G Gis A Ais H', flats: 'C Des D Es E F Ges G As A B H' },
  solfege: {
    sharps: 'Do Do♯ Re Re♯ Mi Fa Fa♯ Sol Sol♯ La La♯ Si',
    flats: 'Do Re♭ Re Mi♭ Mi Fa Sol♭ Sol La♭ La Si♭ Si',
  },
};

/** How notes are written. None of it changes a frequency. */
export interface Naming {
  /** C D E with B, C D E with H, or Do Re Mi with Do fixed on C. Default `letter`. */
  names: keyof typeof NAMES;
  /** Default `sharps`. */
  accidentals: 'sharps' | 'flats';
  /** How many semitones the written note lies above the sounding one: 2 for a B♭ trumpet. Default 0. */
  transposition: number;
}

export interface NoteName {
  /** The written name without its octave, such as `C♯`, `Cis` or `Do♯`. */
  readonly name: string;
  /** The written octave, in scientific pitch notation: middle C is in octave 4. */
  readonly octave: number;
  /** Name and octave together, such as `C♯4`. */
  readonly label: string;
}

export const pitchClass = (midi: number): number => ((midi % SEMITONES) + SEMITONES) % SEMITONES;

/** The written name of a sounding MIDI note. */
export function nameOf(midi: number, { names, accidentals, transposition }: Naming): NoteName {
  const written = midi + transposition;
  const name = NAMES[names][accidentals].split(' ')[pitchClass(written)];
  const octave = Math.floor(written / SEMITONES) - 1;
  return { name, octave, label: `${name}${octave}` };
}

const LETTER_NAME = /^([A-G])(?:([#♯])|([b♭]))?(-1|\d)?$/;

/** Splits `Eb2` or `F♯` into semitones above C and, where one is written, an octave. */
function readLetterName(text: unknown): { semitones: number; octave?: string } | undefined {
  const match = typeof text === 'string' ? LETTER_NAME.exec(text) : null;
  if (!match) return undefined;
  const [, letter, sharp, flat, octave] = match;
  return { semitones: NAMES.letter.sharps.split(' ').indexOf(letter) + (sharp ? 1 : 0) - (flat ? 1 : 0), octave };
}

/** The MIDI number of a letter name with an octave. An error calls the text `what`. */
export function parseNote(text: string, what = 'note'): number {
  const note = readLetterName(text);
  if (note?.octave === undefined) {
    throw new RangeError(`${what} must be a note such as "E2" or "Bb3", not ${JSON.stringify(text)}`);
  }
  return note.semitones + SEMITONES * (Number(note.octave) + 1);
}

/** The pitch class of a temperament's root, which is a letter name without an octave. */
export function parseRoot(text: string): number {
  const note = readLetterName(text);
  if (!note || note.octave !== undefined) {
    throw new RangeError(`root must be a letter name such as "C" or "Eb", not ${JSON.stringify(text)}`);
  }
  return pitchClass(note.semitones);
}
