// A keyboard's twelve names are twelve neighbours on the line of fifths: … B♭ −2, F −1, C 0, G 1, D 2 …
// So a spelling is one number, the place of its flattest note.

/** What decides between a sharp and a flat. */
export interface Spelling {
  accidentals: 'auto' | 'sharps' | 'flats';
  temperament: string | object;
  root: string;
  transposition: number;
}

/** From F to A♯, and from G♭ to B. */
const [SHARPS, FLATS] = [-1, -6];

/** How many fifths below the root each temperament starts. Where they close in a circle, B♯ is simply C. */
const CHAINS = new Map<unknown, { below: number; isCircle?: true }>([
  ['just', { below: 5 }],
  ['pythagorean', { below: 3 }],
  ['meantone', { below: 3 }],
  ['werckmeister3', { below: 3, isCircle: true }],
  ['vallotti', { below: 3, isCircle: true }],
]);

/** The written key, from D♭ to F♯, of a root that is `rootFifths` from C. */
function writtenRoot(rootFifths: number, transposition: number): number {
  if (transposition % 12 === 0) return rootFifths;
  return ((((rootFifths + 7 * transposition + 5) % 12) + 12) % 12) - 5;
}

export function spellingOf({ accidentals, temperament, transposition }: Spelling, rootFifths: number): number {
  if (accidentals === 'flats') return FLATS;
  const chain = CHAINS.get(temperament);
  if (accidentals === 'sharps' || !chain) return SHARPS;
  const flattest = writtenRoot(rootFifths, transposition) - chain.below;
  return chain.isCircle ? Math.max(FLATS, Math.min(SHARPS, flattest)) : flattest;
}
