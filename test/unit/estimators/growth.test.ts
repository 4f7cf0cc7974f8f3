import { expect, test, vi } from 'vitest';
import { CALLERS } from './callers.js';
import { complexTone } from './tones.js';

/** The search's spectra, whatever the length. */
const SEARCH_BYTES = 4 * 2 ** 20;

const toneOf = (length: number) => complexTone({ frequency: 0.05, amplitudes: [1, 0.3], length }).noisy;

/** Loads the estimators afresh, and watches the memory of the instance that they make. */
async function watched() {
  vi.resetModules();
  const { CALLERS: callers } = await import('./callers.js');
  const instantiate = vi.spyOn(WebAssembly, 'instantiate');
  await callers.hilbert([1]);
  const instance = (await instantiate.mock.results[0].value) as WebAssembly.Instance;
  instantiate.mockRestore();
  return { callers, bytes: () => (instance.exports.memory as WebAssembly.Memory).buffer.byteLength };
}

test('repeated calls leak nothing', async () => {
  const { callers, bytes } = await watched();
  const signal = toneOf(300);
  const repeat = async (rounds: number) => {
    for (let round = 0; round < rounds; round++) for (const run of Object.values(callers)) await run(signal);
    return bytes();
  };
  const settled = await repeat(3);
  expect(await repeat(100)).toBe(settled);
});

// Growth with the square of the length would be a hundredfold. The margins are for memory that grows by doubling,
// and for a processor that is shared.
test.each(Object.keys(CALLERS))('%s has memory and time linear in the length', async (name) => {
  const { callers, bytes } = await watched();
  const cost = async (length: number) => {
    const signal = toneOf(length);
    const before = process.cpuUsage();
    await callers[name](signal);
    const { user, system } = process.cpuUsage(before);
    return { microseconds: user + system, bytes: bytes() };
  };
  const [usual, long] = [await cost(3000), await cost(30_000)];
  expect(long.bytes).toBeLessThan(25 * usual.bytes);
  expect(long.microseconds).toBeLessThan(30 * usual.microseconds + 200_000);
});

test('nhe uses at most three times the memory of its result', async () => {
  const { callers, bytes } = await watched();
  const length = 300_000;
  await callers.nhe(complexTone({ frequency: 0.004, amplitudes: [1], length }).noisy.re);
  expect(bytes()).toBeLessThan(3 * length * 3 * Float64Array.BYTES_PER_ELEMENT + SEARCH_BYTES);
});
