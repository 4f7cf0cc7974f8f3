// Run by scala.test.ts in a process of its own, whose time and memory are capped.
import assert from 'node:assert';
import fc from 'fast-check';
import { nearestNote, parseScala } from '../../../host/music/index.js';

const counts = { read: 0, refused: 0 };

function attempt(file: string | Uint8Array) {
  let temperament;
  try {
    temperament = parseScala(file);
  } catch (error) {
    assert.match(String(error), /^SyntaxError: Line \d+: [^\n]{1,400}$/);
    counts.refused++;
    return;
  }
  for (const hz of [27.5, 440, 4200]) {
    const { frequency, cents, label } = nearestNote(hz, { temperament });
    assert(frequency > 0 && Number.isFinite(cents) && !/NaN|undefined/.test(label), label);
  }
  counts.read++;
}

const token = fc.oneof(fc.constantFrom(...'\n\r\0 !./-,0e\uFEFF', '9'.repeat(400), ''), fc.string({ maxLength: 3 }));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), token), { maxLength: 5 });
const damaged = fc.tuple(edits, fc.constantFrom('utf8', 'latin1', 'utf16le')).map(([changes, encoding]) => {
  const characters = [...'! a.scl\nScale\n4\n-30.5\n5/4\n701.955 G\n2\n'];
  for (const [at, removed, added] of changes) characters.splice(at % characters.length, removed, added);
  return Buffer.from(characters.join(''), encoding);
});
fc.assert(fc.property(fc.oneof(damaged, fc.uint8Array({ size: 'medium' })), attempt), { seed: 1, numRuns: 10_000 });

// Long runs of one thing, where a pattern that backtracks would take minutes.
for (const start of ['', 'Scale\n', '\n1', 'Scale\n1\n', 'Scale\n1\n3', 'Scale\n1\n3/', 'Scale\n10000\n']) {
  for (const run of ['9', ' ', '\n', '/', '.', '!\n', '2\n']) attempt(`${start}${run.repeat(300_000 / run.length)}x`);
}

console.log(JSON.stringify(counts));
