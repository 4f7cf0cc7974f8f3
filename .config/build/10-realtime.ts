// The engine is embedded in two parts, so that a page that only tunes can do without the voice network's weights.
import { writeFileSync } from 'node:fs';
import { assemble, embedBytes } from '../assemble.js';
import { weightsSection, withWeights } from '../weights.js';

const binary = await assemble('dsp-as/realtime.ts', 'realtime');
await embedBytes('realtime-wasm', withWeights(binary, ['note']));
await embedBytes('voice-wasm', weightsSection('voice'));
writeFileSync('build/realtime.wasm', withWeights(binary));
