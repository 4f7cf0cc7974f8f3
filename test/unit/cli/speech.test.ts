import { describe, expect, it } from 'vitest';
import { RATE, silence, span } from '../../support/signals.js';
import { dialogue, expectSpoken } from '../speech/dialogue.js';
import { workspace } from './command.js';
import { wav } from './files.js';

async function printed(channels: Float32Array[], ...flags: string[]) {
  const { stdout, status, stderr } = await workspace().run(['speech', '-', ...flags], wav(channels, { rate: RATE }));
  expect([status, stderr]).toEqual([0, '']);
  return stdout.toString();
}

describe('kalmonic speech', () => {
  it('prints the same turns as JSON, CSV and Audacity labels', async () => {
    const turns = JSON.parse(await printed([dialogue], '--json'));
    expectSpoken(turns);
    expect(await printed([dialogue])).toBe(`start,end\n${turns.map(({ start, end }) => `${start},${end}\n`).join('')}`);
    const labels = turns.map(({ start, end }, index) => `${start}\t${end}\tTurn ${index + 1}\n`);
    expect(await printed([dialogue], '--labels')).toBe(labels.join(''));
  });

  it('joins turns by --min-silence, and ends the last where the file does', async () => {
    const turns = JSON.parse(await printed([span(dialogue, 0, 4.5)], '--json', '--min-silence', '2s'));
    expect(turns).toEqual([{ start: expect.closeTo(1, 0.6), end: 4.5 }]);
  });

  it('prints no turn for a silent channel', async () => {
    expect(await printed([dialogue, silence(6.5)], '--channel', '2')).toBe('start,end\n');
  });

  it.each([
    ['--json --labels', '--json and --labels contradict each other'],
    ['--max-turn 0.5', '--max-turn (0.5 s) must be longer than the shortest turn'],
    ['--threshold 50', '--threshold must be a number from 0.01 to 0.99, not 50'],
    ['--mode tuner', '--mode must be speech'],
  ])('refuses %s before it opens the file', async (flags, message) => {
    const { status, stderr, stdout } = await workspace().run(['speech', 'missing.wav', ...flags.split(' ')]);
    expect([status, stderr, stdout.length]).toEqual([2, expect.stringContaining(message), 0]);
  });
});
