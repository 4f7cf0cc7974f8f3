// The engine is embedded in two parts of its full length, so that a page that only tunes can do without the second:
// the binary with zeros for the voice network's weights, and those weights with zeros for the rest.
import { readFileSync, writeFileSync } from 'node:fs';
import { assemble, embedBytes } from '../assemble.js';

const SHORTEST_PIECE = 64;

const binary = Buffer.from(await assemble('dsp-as/realtime.ts', 'realtime'));
const source = readFileSync('dsp-as/network/voice-weights.ts', 'utf8');
const [bytes, numbers] = [...source.matchAll(/\[([^\]]+),\s*\]/g)].map(([, list]) => list.split(',').map(Number));

const core = Buffer.from(binary);
for (const { buffer } of [Int8Array.from(bytes), Float32Array.from(numbers)]) {
  // The compiler leaves runs of zeros out, so the weights lie in pieces. A short piece could match other bytes.
  const pieces = Buffer.from(buffer)
    .toString('latin1')
    .split(/^\0+|\0{4,}|\0+$/);
  for (const piece of pieces.filter(({ length }) => length >= SHORTEST_PIECE)) {
    const at = core.indexOf(piece, 0, 'latin1');
    if (at < 0) throw new Error("Some of the voice network's weights were not found in the binary");
    core.fill(0, at, at + piece.length);
  }
}

await embedBytes('realtime-wasm', core);
await embedBytes(
  'voice-wasm',
  binary.map((byte, at) => byte ^ core[at]),
);
writeFileSync('build/realtime.wasm', binary);
