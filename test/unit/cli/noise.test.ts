// Where the command finds the noise of a recording of music.
import { describe, expect, it } from 'vitest';
import { siSdr } from '../../bench/speech/metrics.js';
import { joined, sawtooth, sum, tone, whiteNoise } from '../../support/signals.js';
import { workspace } from './command.js';
import { samplesOf, wav } from './files.js';

const sampleRate = 16000;
const notes = Array.from({ length: 16 }, (_, i) =>
  tone({ hz: 196 * 2 ** (((i * 5) % 13) / 12), seconds: 0.3, sampleRate, decay: 2, partials: sawtooth(8), seed: i }),
);
/** 4.8 s of playing from the first sample, and then 1.5 s of rest. */
const clean = joined(...notes, new Float32Array(1.5 * sampleRate));
const noisy = sum(clean, whiteNoise(clean.length, 0.01), tone({ hz: 87, seconds: 6.3, sampleRate, partials: [0.02] }));
const file = wav([noisy], { bits: 32, float: true });
const firstBar = (samples: Float32Array) => siSdr(clean.subarray(0, sampleRate), samples.subarray(0, sampleRate));

describe('kalmonic denoise --mode instrument', () => {
  it('denoises the first bar with a noise profile from a pause at the very end', async () => {
    const { run, read } = workspace({ in: file });
    await run(['denoise', 'in', 'out', '--mode', 'instrument']);
    expect(firstBar(samplesOf(read('out')))).toBeGreaterThan(firstBar(noisy) + 7);
  });

  it.each([
    ['instrument', '5:6.3', 'in'],
    ['instrument', ' 5,0 s – 9 s', '-'],
    ['speech', '5-6.', 'in'],
  ])('in %s mode, removes the noise profiled from the range "%s" of %s', async (mode, stretch, path) => {
    const { run, read } = workspace({ in: file });
    const { stderr } = await run(['denoise', path, 'out', '--mode', mode, '--noise', stretch, '-q'], file);
    expect(stderr).toBe('');
    expect(firstBar(samplesOf(read('out')))).toBeGreaterThan(firstBar(noisy) + 5);
  });

  it.each([
    ['1.5', '--noise must be two times in seconds'],
    ['0:01:30', '--noise must be two times in seconds'],
    ['2:1', '--noise must end at least 0.3 s after it starts'],
    ['7:8', 'in: it ends at 6.3 s'],
  ])('refuses --noise %s, and writes nothing', async (stretch, message) => {
    const { run, list } = workspace({ in: file });
    const { status, stderr } = await run(['denoise', 'in', 'out', '--noise', stretch]);
    expect([status !== 0, list()]).toEqual([true, ['in']]);
    expect(stderr).toContain(message);
  });

  it('learns from the shortest range that it accepts, and refuses one of digital silence', async () => {
    const { run } = workspace({ in: wav([joined(new Float32Array(sampleRate), noisy)], { bits: 32, float: true }) });
    expect((await run(['denoise', 'in', 'out', '--noise', '6:6.3'])).status).toBe(0);
    expect((await run(['denoise', 'in', 'out', '--noise', '0:1'])).stderr).toContain('it is silent from 0 to 1 s');
  });
});
