import { build } from 'vite';
import { writeDemoSounds } from '../demo-sounds.js';
import { writePageNotices } from '../notices.js';

await writeDemoSounds();
await build({ logLevel: 'warn' });
writePageNotices();
