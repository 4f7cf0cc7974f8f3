// `tsx test/unit/music/fuzz-scala.ts [RUNS] [SEED]`. scala.test.ts runs it with its time and memory capped.
import assert from 'node:assert';
import fc from 'fast-check';
import { nearestNote, parseScala } from '../../../host/music/index.js';

const [numRuns = 10_000, seed = 1] = process.argv.slice(2).map(Number);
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
const SCALE = '! a.scl\nScale\n4\n-30.5\n5/4\n701.955 G\n2\n';
const texts = fc.constantFrom(SCALE, SCALE, SCALE, '! a.kbm\n2\n0\n127\n60\n69\n440.0\n2\n0\nx\n');
const damaged = fc
  .tuple(texts, edits, fc.constantFrom('utf8', 'latin1', 'utf16le'))
  .map(([text, changes, encoding]) => {
    const characters = [...text];
    for (const [at, removed, added] of changes) characters.splice(at % characters.length, removed, added);
    return Buffer.from(characters.join(''), encoding);
  });
fc.assert(fc.property(fc.oneof(damaged, fc.uint8Array({ size: 'medium' })), attempt), { seed, numRuns });

// Long runs of one thing, where a pattern that backtracks would take minutes.
for (const start of ['', 'Scale\n', '\n1', 'Scale\n1\n', 'Scale\n1\n3', 'Scale\n1\n3/', 'Scale\n10000\n']) {
  for (const run of ['9', ' ', '\n', '/', '.', '!\n', '2\n']) attempt(`${start}${run.repeat(300_000 / run.length)}x`);
}

console.log(JSON.stringify(counts));
