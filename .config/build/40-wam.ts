import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { DESCRIPTOR } from '../../host/wam/descriptor.js';
import { embedText } from '../assemble.js';
import { bundleScript } from '../bundle-script.js';
import { writePluginNotices } from '../notices.js';

const CREDIT = `/*! Kalmonic (MIT). Includes @webaudiomodules/sdk (MIT), by the WebAudioModules Working Group. That package's
src/RingBuffer.js derives from padenot/ringbuf.js, under the MPL 2.0: https://mozilla.org/MPL/2.0/ */
`;

embedText('wam-worklet', await bundleScript('worklet/wam/processor.ts'));
mkdirSync('dist/wam', { recursive: true });
writeFileSync('dist/wam/index.js', CREDIT + (await bundleScript('host/wam/index.ts', 'es')));
writeFileSync('dist/wam/descriptor.json', `${JSON.stringify(DESCRIPTOR, null, 2)}\n`);
copyFileSync(`host/wam/${DESCRIPTOR.thumbnail}`, `dist/wam/${DESCRIPTOR.thumbnail}`);
writePluginNotices();
