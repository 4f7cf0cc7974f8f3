import { build } from 'vite';
import { writeDemoSounds } from '../demo-sounds.js';

await writeDemoSounds();
await build({ logLevel: 'warn' });
