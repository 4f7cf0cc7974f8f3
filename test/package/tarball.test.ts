import { mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import manifest from '../../package.json';
import { writeWav } from '../bench/common/wav.js';
import { fakeMicrophone, launchForPages } from '../support/chromium.js';
import { codeBlocks } from '../support/docs.js';
import { newPage } from '../support/page.js';
import { serve } from '../support/serve.js';
import { tone } from '../support/signals.js';
import { BUNDLERS } from './bundlers.js';
import {
  ENTRIES,
  FROM_TARBALL,
  GUIDE,
  createConsumer,
  expectWorkingCommand,
  expectWorkingLibrary,
  shell,
} from './consumer.js';

const BUDGET_BYTES = 250_000;
/** Less than the voice network's weights alone. */
const TUNER_BUDGET_BYTES = 120_000;

const consumer = createConsumer();
const tarball = join(consumer.clone, `kalmonic-${manifest.version}.tgz`);
const tool = (name: string) => `"${resolve('node_modules/.bin', name)}"`;

beforeAll(async () => {
  // A copy of the build is packed: packing the checkout would rebuild dist/ under the other tests.
  await shell(`cp -R package.json LICENSE dist "${consumer.clone}"`);
  await shell('npm pack --ignore-scripts', consumer.clone);
  expect(await consumer.run(FROM_TARBALL)).toContain(manifest.version);
});
afterAll(consumer.remove);

describe('installed from the tarball', () => {
  it('runs the library under Node', () => expectWorkingLibrary(consumer));

  it('runs the command', () => expectWorkingCommand(consumer));

  it('has no install script, no compiler and nothing under the GPL', () => {
    // npm counts `prepare` among a tarball's install scripts, though the lockfile does not show it.
    expect(manifest.scripts).not.toHaveProperty('prepare');
    const { packages } = JSON.parse(readFileSync(join(consumer.folder, 'package-lock.json'), 'utf8'));
    const installed = Object.entries<{ hasInstallScript?: boolean; license?: string }>(packages);
    expect(Object.keys(packages)).toContain('node_modules/standardized-audio-context');
    expect(
      installed.filter(([, { hasInstallScript, license = '' }]) => hasInstallScript || /\bA?GPL/.test(license)),
    ).toEqual([]);
    expect(
      Object.keys(packages).filter((name) => /assemblyscript|as-bind|binaryen|typescript|esbuild/.test(name)),
    ).toEqual([]);
  });

  it('holds the plugin, the worklet and the notices, but not the page', async () => {
    const folder = join(consumer.folder, 'node_modules/kalmonic/dist');
    expect(readdirSync(folder)).not.toContain('page');
    expect(readFileSync(join(folder, 'THIRD-PARTY-NOTICES.txt'), 'utf8')).toMatch(/assemblyscript.*Apache License/s);
    const files = ['wam/index.js', 'wam/descriptor.json', 'worklet.js'];
    const found = await consumer.run(files.map((file) => `node -p "require.resolve('kalmonic/${file}')"`).join('\n'));
    expect(found.trim().split('\n')).toEqual(files.map((file) => join(folder, file)));
  });

  it('passes publint and arethetypeswrong', async () => {
    await shell(`${tool('publint')} run "${tarball}" --strict`);
    const entries = ENTRIES.map((entry) => entry.replace('kalmonic', '.')).join(' ');
    await shell(`${tool('attw')} "${tarball}" --profile esm-only --no-definitely-typed --entrypoints ${entries}`);
  });

  it('type-checks in a strict project, and its engine in one with no DOM', async () => {
    const check = (file: string, lib: string) =>
      consumer.run(
        `${tool('tsc')} ${file} --noEmit --strict --exactOptionalPropertyTypes --skipDefaultLibCheck --module nodenext --target es2022 --lib ${lib}`,
      );
    consumer.write('browser.ts', readFileSync('test/package/typed-use.txt'));
    await check('browser.ts', 'es2022,dom,dom.iterable');
    consumer.write(
      'server.ts',
      ['engine', 'estimators', 'music'].map((name) => `export * as ${name} from 'kalmonic/${name}';`).join('\n'),
    );
    await check('server.ts', 'es2022');
  });

  it("types the tuner in React's JSX", async () => {
    const types = join(consumer.folder, 'node_modules/@types');
    mkdirSync(types, { recursive: true });
    symlinkSync(resolve('node_modules/@types/react'), join(types, 'react'));
    onTestFinished(() => rmSync(join(types, 'react')));
    consumer.write('app.tsx', readFileSync('test/package/typed-jsx.txt'));
    await consumer.run(
      `${tool('tsc')} app.tsx --noEmit --strict --skipDefaultLibCheck --module nodenext --jsx react-jsx`,
    );
  });
});

describe('in a browser', () => {
  const [example, withWorkletUrl] = codeBlocks(GUIDE, 'js');
  const policy = codeBlocks(GUIDE, 'text')[0].trim().split(': ')[1];
  let browser: Browser;
  beforeAll(async () => {
    const note = join(consumer.folder, 'microphone.wav');
    writeWav(note, 44100, tone({ hz: 220, seconds: 10, sampleRate: 44100 }));
    browser = await launchForPages(fakeMicrophone(note));
  });
  afterAll(() => browser.close());

  /** Opens a site, waits for its title to match, and gives the paths of the scripts that the page fetched. */
  async function expectTitle(site: Parameters<typeof serve>[0], title: RegExp) {
    const server = await serve(site);
    const { page, errors } = await newPage(browser);
    onTestFinished(() => page.close().then(server.close));
    const scripts: string[] = [];
    page.on(
      'request',
      (request) => /^http.*\.js$/.test(request.url()) && scripts.push(new URL(request.url()).pathname),
    );
    await page.goto(server.url);
    await expect.poll(async () => errors.join() || page.title(), { timeout: 60_000 }).toMatch(title);
    return scripts;
  }

  const gzippedBytes = (folder: string, paths: string[]) =>
    paths.reduce((sum, path) => sum + gzipSync(readFileSync(join(folder, path))).length, 0);

  const tunerAlone = `import 'kalmonic/tuner';
    const { shadowRoot } = document.body.appendChild(document.createElement('kalmonic-tuner'));
    [...shadowRoot.querySelectorAll('button')].find((each) => each.textContent === 'Start tuning').click();
    const within = (root) => [...root.querySelectorAll('*')].flatMap((each) => (each.shadowRoot ? within(each.shadowRoot) : each));
    setInterval(() => (document.title = within(shadowRoot).find((each) => each.matches('.hz')).textContent), 100);`;
  const everyEntry = `${withWorkletUrl}
    import { nhe } from 'kalmonic/estimators';
    ${ENTRIES.map((entry) => `import '${entry}';`).join('\n')}
    const { frequency } = await nhe(Array.from({ length: 512 }, (_, i) => Math.sin((Math.PI * i) / 8)), { harmonics: 1 });
    const tuner = document.body.appendChild(document.createElement('kalmonic-tuner'));
    const facts = (1 / frequency[400]).toFixed(1) + ' ' + tuner.settings.a4;
    node.addEventListener('reading', () => (document.title += ' ' + facts));`;

  describe.each(Object.entries(BUNDLERS))('built by %s', (name, bundle) => {
    beforeAll(() => bundle(consumer, { [name]: example, [`${name}-tuner`]: tunerAlone, [`${name}-csp`]: everyEntry }));
    const built = (project: string) => join(consumer.folder, project, 'dist');

    it('reads a pitch, and downloads no more than the budget', async () => {
      const folder = built(name);
      const scripts = await expectTitle({ folders: { '/': folder } }, /^220\.0 Hz$/);
      const bytes = gzippedBytes(folder, scripts);
      console.log(`${name}: ${bytes} bytes gzipped`);
      expect(bytes).toBeGreaterThan(gzipSync(readFileSync('build/realtime.wasm')).length * 0.9);
      expect(bytes).toBeLessThanOrEqual(BUDGET_BYTES);
    });

    it("tunes without downloading the denoiser's weights", async () => {
      const folder = built(`${name}-tuner`);
      const bytes = gzippedBytes(folder, await expectTitle({ folders: { '/': folder } }, /^220(\.0+)?$/));
      console.log(`${name}, the tuner alone: ${bytes} bytes gzipped`);
      expect(bytes).toBeLessThanOrEqual(TUNER_BUDGET_BYTES);
    });

    it('runs every entry under a strict CSP', async () => {
      const folders = { '/': built(`${name}-csp`) };
      await expectTitle(
        { folders, headers: { 'content-security-policy': `${policy}; img-src data:` } },
        /^220\.0 Hz 16\.0 440$/,
      );
    });
  });

  it('runs from a bare module script', async () => {
    const files = { '/index.html': `<link rel="icon" href="data:,">${codeBlocks(GUIDE, 'html')[0]}` };
    await expectTitle({ files, folders: { '/': consumer.folder } }, /^[1-9]\d+ samples of delay$/);
  });
});
