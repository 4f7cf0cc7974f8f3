export interface Instrument {
  readonly label: string;
  /** The sounding notes of the open strings, from the highest string number to the first string. */
  readonly strings: readonly string[];
  /** Where strings are played in twos: each two of `strings` are `paired`, or each stands for a `doubled` unison. */
  readonly courses?: 'paired' | 'doubled';
}

const instrument = (label: string, strings: string, courses?: Instrument['courses']): Instrument => ({
  label,
  strings: strings.split(' '),
  ...(courses && { courses }),
});

/** Open strings by instrument and tuning. */
export const INSTRUMENTS = {
  guitar: instrument('Guitar', 'E2 A2 D3 G3 B3 E4'),
  'guitar-drop-d': instrument('Guitar, drop D', 'D2 A2 D3 G3 B3 E4'),
  'guitar-half-step-down': instrument('Guitar, half step down', 'Eb2 Ab2 Db3 Gb3 Bb3 Eb4'),
  'guitar-whole-step-down': instrument('Guitar, whole step down', 'D2 G2 C3 F3 A3 D4'),
  'guitar-drop-c': instrument('Guitar, drop C', 'C2 G2 C3 F3 A3 D4'),
  'guitar-dadgad': instrument('Guitar, DADGAD', 'D2 A2 D3 G3 A3 D4'),
  'guitar-open-d': instrument('Guitar, open D', 'D2 A2 D3 F#3 A3 D4'),
  'guitar-open-e': instrument('Guitar, open E', 'E2 B2 E3 G#3 B3 E4'),
  'guitar-open-g': instrument('Guitar, open G', 'D2 G2 D3 G3 B3 D4'),
  'guitar-7': instrument('Guitar, 7 strings', 'B1 E2 A2 D3 G3 B3 E4'),
  'guitar-12': instrument('Guitar, 12 strings', 'E3 E2 A3 A2 D4 D3 G4 G3 B3 B3 E4 E4', 'paired'),
  bass: instrument('Bass', 'E1 A1 D2 G2'),
  'bass-drop-d': instrument('Bass, drop D', 'D1 A1 D2 G2'),
  'bass-5': instrument('Bass, 5 strings', 'B0 E1 A1 D2 G2'),
  ukulele: instrument('Ukulele', 'G4 C4 E4 A4'),
  'ukulele-low-g': instrument('Ukulele, low G', 'G3 C4 E4 A4'),
  'ukulele-baritone': instrument('Ukulele, baritone', 'D3 G3 B3 E4'),
  violin: instrument('Violin', 'G3 D4 A4 E5'),
  viola: instrument('Viola', 'C3 G3 D4 A4'),
  cello: instrument('Cello', 'C2 G2 D3 A3'),
  'double-bass': instrument('Double bass', 'E1 A1 D2 G2'),
  mandolin: instrument('Mandolin', 'G3 D4 A4 E5', 'doubled'),
  timpani: instrument('Timpani', 'F2 A2 D3 F3'),
} as const;

export type InstrumentName = keyof typeof INSTRUMENTS;
