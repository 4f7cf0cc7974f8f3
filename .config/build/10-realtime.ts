import { assemble, embedWasm } from '../assemble.js';

await embedWasm('realtime', await assemble('dsp-as/realtime.ts', 'realtime'));
