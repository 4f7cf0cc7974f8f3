import { assemble, embedWasm } from '../assemble.js';

embedWasm('realtime', await assemble('dsp-as/realtime.ts', 'realtime'));
