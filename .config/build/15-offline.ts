import { assemble, embedWasm } from '../assemble.js';

// The minimal runtime collects only when the host asks, between calls, so the filters' loops pay nothing for it.
const FLAGS = [
  '--transform',
  './.config/as-bind-transform.js',
  '--runtime',
  'minimal',
  '--uncheckedBehavior',
  'always',
];

embedWasm('offline', await assemble('dsp-as/offline.ts', 'offline', FLAGS));
