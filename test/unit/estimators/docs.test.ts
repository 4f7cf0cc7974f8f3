import { expect, test } from 'vitest';
import * as estimators from '../../../host/estimators/index.js';
import { codeBlocks } from '../../support/docs.js';

test.each(['docs/estimators.md', 'docs/strings.md'])('the example in %s prints what its comments say', async (page) => {
  const [example] = codeBlocks(page, 'js');
  const body = example.replace(/^import (.*) from 'kalmonic\/estimators';/, 'const $1 = estimators;');
  const printed: string[] = [];
  const log = (value: unknown) => printed.push(String(value));
  await new Function('estimators', 'console', `return (async () => {${body}})()`)(estimators, { log });
  expect(printed).toEqual([...example.matchAll(/\/\/ (.*)/g)].map(([, comment]) => comment));
});
