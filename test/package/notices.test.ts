import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const read = (path: string) => readFileSync(path, 'utf8');

it.each([
  ['dist/page', ['assemblyscript', 'as-bind', 'mediabunny', 'uplot', 'Versilian Studios']],
  ['dist/wam', ['assemblyscript', '@webaudiomodules/sdk']],
])('%s can be hosted by itself, with its licence, notices and credits', (folder, names) => {
  expect(read(`${folder}/LICENSE.txt`)).toBe(read('LICENSE'));
  const notices = read(`${folder}/THIRD-PARTY-NOTICES.txt`);
  const recordings = ['docs/model.md', 'docs/note-network.md']
    .map((card) => read(card).split('\n## Recordings\n')[1].split('\n## ')[0])
    .join('\n');
  const credited = recordings.split('\n').filter((line) => line.startsWith('|') && line.includes('CC BY'));
  expect(credited.length).toBeGreaterThan(0);
  const cells = credited.flatMap((row) => row.split('|').map((cell) => cell.trim()));
  for (const text of [...names, 'Apache License', ...cells]) expect(notices).toContain(text);
});
