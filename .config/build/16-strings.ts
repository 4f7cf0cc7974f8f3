import { assemble, embedBytes, embedText } from '../assemble.js';
import { bundleScript } from '../bundle-script.js';

await embedBytes('strings-wasm', await assemble('dsp-as/strings.ts', 'strings'));
embedText('strum-worker', await bundleScript('host/analysis/strokes/strum.worker.ts'));
