// A page that imports the built package by name, and runs functions written in a test.
import { bundleScript } from '../../../.config/bundle-script.js';
import manifest from '../../../package.json' with { type: 'json' };
import type { Driver } from '../browsers.js';
import { serve } from '../serve.js';
import { decode, encode } from './wire.js';

const IMPORTS = {
  ...Object.fromEntries(
    Object.entries(manifest.exports).flatMap(([path, target]) =>
      typeof target === 'object' ? [[`kalmonic${path.slice(1)}`, target.default.slice(1)]] : [],
    ),
  ),
  'standardized-audio-context': '/standardized.js',
  'livekit-client': '/node_modules/livekit-client/dist/livekit-client.esm.mjs',
  '@webaudiomodules/sdk': '/node_modules/@webaudiomodules/sdk/dist/index.js',
};

const PAGE = `<!doctype html><html lang="en"><title>Rig</title><link rel="icon" href="data:,">
<script type="importmap" nonce="rig">${JSON.stringify({ imports: IMPORTS })}</script>
<script type="module" src="/rig/rig.js"></script><body>`;

let standardized: Promise<string> | undefined;

// What the page holds has no types on this side.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Rig = any;

/**
 * Opens the rig. `policy` is a Content-Security-Policy, and `files` are served beside the page. `main` is a module that
 * the page runs by itself, and so without the user gesture that a driver's script counts as.
 */
export async function openRig(driver: Driver, { policy = '', files = {}, main = '' } = {}) {
  standardized ??= bundleScript('node_modules/standardized-audio-context/build/es2019/module.js', 'es');
  const site = await serve({
    folders: { '/dist/': 'dist', '/rig/': 'test/support/rig', '/node_modules/': 'node_modules' },
    files: {
      '/index.html': PAGE + (main && `<script type="module">${main}</script>`),
      '/standardized.js': await standardized,
      ...files,
    },
    headers: policy ? { 'content-security-policy': policy } : {},
  });
  await driver.goto(`${site.url}/`);
  return {
    close: site.close,
    /** Runs `task` in the page, with the exports of rig.js. It can use nothing from the scope that it is written in. */
    async run<Input, Output>(task: (rig: Rig, input: Input) => Output, input?: Input): Promise<Awaited<Output>> {
      const call = `runTask(${task}, ${JSON.stringify(encode(input))})`;
      return decode<Awaited<Output>>(await driver.evaluate(`import('/rig/rig.js').then(({ runTask }) => ${call})`));
    },
  };
}

export type Tab = Awaited<ReturnType<typeof openRig>>;
