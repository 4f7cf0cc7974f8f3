import { readFileSync, writeFileSync } from 'node:fs';

const read = (path: string): string => readFileSync(path, 'utf8').trim();
const MIT_TERMS = read('LICENSE').replace(/^.*(?=Permission is hereby)/s, '');

/** The packages whose code is inside dist/. */
const BUNDLED = [
  {
    name: 'assemblyscript',
    note: 'Its standard library is compiled into the WebAssembly, and its loader is bundled in estimators.js.',
    files: ['NOTICE', 'LICENSE'],
  },
  { name: 'as-bind', note: 'Bundled in estimators.js.', files: ['LICENSE'] },
  {
    name: 'mediabunny',
    note: 'Bundled unchanged in cli/ and in the page. Its source is at https://github.com/Vanilagy/mediabunny.',
    files: ['LICENSE'],
  },
  {
    name: '@webaudiomodules/sdk',
    note: `Bundled in wam/. By the WebAudioModules Working Group, under the MIT License:\n\n${MIT_TERMS}\n\nIts src/RingBuffer.js:`,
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

/** Writes the licences and notices of everything that is bundled. */
export function writeNotices(path: string): void {
  const sections = BUNDLED.map(({ name, note, files }) => {
    const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
    return [`==== ${name} ${version} ====`, note, ...files.map((file) => read(`node_modules/${name}/${file}`))].join(
      '\n\n',
    );
  });
  writeFileSync(path, `${['Kalmonic includes code from these projects.', ...sections].join('\n\n\n')}\n`);
}
