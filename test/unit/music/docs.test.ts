import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as music from '../../../host/music/index.js';
import { codeBlocks } from '../../support/docs.js';

const PAGE = 'docs/tuner.md';

test('each line of the manual’s example gives what its comment says', () => {
  const example = codeBlocks(PAGE, 'js').find((code) => code.includes('kalmonic/music'))!;
  const checked = example
    .replace(/^import (.*) from .*$/m, 'const $1 = music;')
    .replace(/^(.*); \/\/ (.*)$/gm, 'expect($1).toBe($2);');
  expect.assertions(6);
  new Function('music', 'expect', checked)(music, expect);
});

test('the manual names every preset', () => {
  for (const name of Object.keys(music.INSTRUMENTS)) expect(readFileSync(PAGE, 'utf8')).toContain(`\`${name}\``);
});
