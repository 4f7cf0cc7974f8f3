import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';

const read = (path: string): string => readFileSync(path, 'utf8').trim();
const MIT_TERMS = read('LICENSE').replace(/^.*(?=Permission is hereby)/s, '');
const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';

const CREATIVE_COMMONS = `CC BY 3.0: https://creativecommons.org/licenses/by/3.0/
CC BY 4.0: https://creativecommons.org/licenses/by/4.0/`;
const DEMO_SOUNDS = `==== Demo sounds ====

The voice is from John F. Kennedy's inaugural address of 1961, which is in the public domain. The tune was cut and put
together from trumpet notes recorded by Versilian Studios (VSCO 2) and edited by N. Brosowsky, under CC BY 3.0.`;

/** The packages whose code is inside dist/. */
const BUNDLED = [
  {
    name: 'assemblyscript',
    note: 'Its standard library is compiled into the WebAssembly, and its loader is bundled with the estimators.',
    files: ['NOTICE', 'LICENSE'],
  },
  { name: 'as-bind', note: 'Bundled with the estimators.', files: ['LICENSE'] },
  {
    name: 'mediabunny',
    note: 'Bundled unchanged in cli/ and in the page. Its source is at https://github.com/Vanilagy/mediabunny.',
    files: ['LICENSE'],
  },
  {
    name: '@webaudiomodules/sdk',
    note: `Bundled in the plugin. By the WebAudioModules Working Group, under the MIT License:\n\n${MIT_TERMS}\n\nIts src/RingBuffer.js:`,
    files: ['src/RingBuffer_LICENSE.txt'],
  },
];

/** Throws if one of these bundled files comes from a package that the notices leave out. */
export function checkCredited(files: string[]): void {
  const stray = files.find(
    (file) => file.includes('/node_modules/') && !BUNDLED.some(({ name }) => file.includes(`/node_modules/${name}/`)),
  );
  if (stray) throw new Error(`${stray} is bundled, so its package needs an entry in .config/notices.ts`);
}

function recordingsIn(card: string): string {
  const section = /^## Recordings\r?\n(.*?)(?=^## |(?![^]))/ms.exec(read(card))?.[1];
  if (!section?.includes('|')) throw new Error(`${card} needs its tables of credits under "## Recordings"`);
  return section.trim().replace(/ {2,}/g, ' ').replace(/-{4,}/g, '---');
}

/** The credits of the recordings that the networks were trained on, which their model cards keep. */
function trainingCredits(): string {
  return [
    '==== Training recordings ====',
    "The networks' weights were trained on these recordings. None of the recordings is included.",
    ...['docs/model.md', 'docs/note-network.md'].map(recordingsIn),
    CREATIVE_COMMONS,
  ].join('\n\n');
}

/** The notices of the `wanted` packages, and of the training data. */
function notices(wanted: string[]): string[] {
  const sections = BUNDLED.filter(({ name }) => wanted.includes(name)).map(({ name, note, files }) => {
    const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
    const texts = files.map((file) => read(`node_modules/${name}/${file}`));
    return [`==== ${name} ${version} ====`, note, ...texts].join('\n\n');
  });
  return [...sections, trainingCredits()];
}

function write(folder: string, sections: string[]): void {
  const text = ['Kalmonic includes, or was made with, the work of these projects.', ...sections].join('\n\n\n');
  writeFileSync(`${folder}/${NOTICES_FILE}`, `${text}\n`);
}

export const writePackageNotices = (): void => write('dist', notices(BUNDLED.map(({ name }) => name)));

/** A folder that is hosted by itself needs its own copy of the licence. */
function writeHosted(folder: string, sections: string[]): void {
  copyFileSync('LICENSE', `${folder}/LICENSE.txt`);
  write(folder, sections);
}

export const writePluginNotices = (): void =>
  writeHosted('dist/wam', notices(['assemblyscript', '@webaudiomodules/sdk']));

/** Vite has listed the packages of the page's main thread. It does not see into the WebAssembly or the Workers. */
export const writePageNotices = (): void =>
  writeHosted('dist/page', [...notices(['assemblyscript', 'as-bind']), DEMO_SOUNDS, read(`dist/page/${NOTICES_FILE}`)]);
