import { chmodSync } from 'node:fs';
import { bundlePackage } from '../bundle-package.js';

await bundlePackage({ cli: 'host/cli/main.ts', 'cli-worker': 'host/cli/worker.ts' }, 'cli');
chmodSync('dist/cli.js', 0o755);
