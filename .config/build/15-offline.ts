import { assemble, embedBytes } from '../assemble.js';

// The target's minimal runtime collects only when the host asks, between calls, so it costs the filters nothing.
const binary = await assemble('dsp-as/offline.ts', 'offline', ['--transform', './.config/as-bind-transform.js']);
await embedBytes('offline-wasm', binary);
