// Damaged copies of a stored state, and the size of a fuzzing run.
import fc from 'fast-check';

/** With FUZZ_SECONDS set, each property runs for that long on a new seed. Otherwise it is quick, and always the same. */
const seconds = Number(process.env.FUZZ_SECONDS);
export const FUZZING = seconds
  ? { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: 1000 * seconds }
  : { seed: 1, numRuns: 2000 };

const HOSTILE = [
  'x'.repeat(1e6),
  Array(20_000).fill(1),
  { toString: 1, valueOf: 1 },
  JSON.parse('{ "__proto__": { "length": 48 } }'),
  ...[0, -0, 1, 2, 1e-320, 1e308, -1e308, '1', 'constructor', [], [[]], {}],
];
const stranger = fc.oneof(
  fc.constantFrom(...HOSTILE),
  fc.jsonValue(),
  fc.integer({ min: -300, max: 1300 }),
  fc.constant(undefined),
);

/** A copy with one part, which `path` picks, replaced or (for undefined) left out. */
function replaced(whole: unknown, path: number[], part: unknown): unknown {
  if (typeof whole !== 'object' || whole === null || path.length === 0) return part;
  const keys = [...Object.keys(whole), 'extra'];
  const key = keys[path[0] % keys.length];
  const copy = Array.isArray(whole) ? [...whole] : { ...whole };
  return Object.assign(copy, { [key]: replaced(whole[key], path.slice(1), part) });
}

/** The JSON of `good`, with some of its values replaced, or its text mistyped or cut short. */
export function damagedJson(good: object) {
  const text = JSON.stringify(good);
  const edits = fc.array(fc.tuple(fc.array(fc.nat(99), { minLength: 1, maxLength: 4 }), stranger), { maxLength: 3 });
  return fc.oneof(
    {
      weight: 4,
      arbitrary: edits.map((all) => JSON.stringify(all.reduce((state, edit) => replaced(state, ...edit), good))),
    },
    fc
      .tuple(fc.nat(text.length), fc.string({ maxLength: 2 }))
      .map(([at, typo]) => text.slice(0, at) + typo + text.slice(at + 1)),
    fc.nat(text.length).map((length) => text.slice(0, length)),
    fc.json(),
  );
}
