import { mkdirSync, writeFileSync } from 'node:fs';
import manifest from '../../package.json' with { type: 'json' };
import { embedText } from '../assemble.js';
import { bundleScript } from '../bundle-script.js';

embedText('version', manifest.version);
const script = await bundleScript('worklet/processor.ts');
embedText('worklet', script);
mkdirSync('dist', { recursive: true });
writeFileSync('dist/worklet.js', script);
