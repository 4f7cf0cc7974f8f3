import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { DEFAULTS } from '../../../worklet/parameters.js';
import { ROWS, numberOf } from '../../../worklet/wam/parameters.js';

const METER = fileURLToPath(new URL('heap-meter.js', import.meta.url));
// Optimising on the main thread makes the result independent of the machine's load.
const FLAGS = ['--no-concurrent-recompilation', '--no-concurrent-osr', '--min-semi-space-size=64'];

function measure(script: string, more = {}) {
  const settings = { ...DEFAULTS, hum: 'off', harmonics: 2, midi: true };
  const values = ROWS.map((row) => numberOf(row, settings[row.name] ?? row.default));
  const options = JSON.stringify({ settings, values, ...more });
  return JSON.parse(execFileSync(process.execPath, [...FLAGS, METER, script, options], { encoding: 'utf8' }));
}

// The smallest object takes 12 bytes or more, and the meter's own few hundred are spread over thousands of blocks.
test.each([
  ['worklet', {}],
  ['worklet', { tapsOutput: true }],
  ['wam-worklet', {}],
])('%s %o allocates nothing for a block, readings and automation included', (script, options) => {
  const { bytesPerBlock, collections, messages } = measure(script, options);
  expect(messages).toBeGreaterThan(1000);
  expect(collections).toBe(0);
  expect(bytesPerBlock).toBeLessThan(1);
});

test('the heap meter detects an allocation', () => {
  expect(measure('worklet', { copyMessages: true }).bytesPerBlock).toBeGreaterThan(12);
});
