import { describe, expect, it } from 'vitest';
import { cents, joined, silence, tone } from '../../support/signals.js';
import { workspace } from './command.js';
import { wav } from './files.js';

const RATE = 22050;
const note = (hz: number, seconds = 0.7) => tone({ hz, seconds, sampleRate: RATE });
const rest = (seconds: number) => silence(seconds, RATE);

async function track(channels: Float32Array[], ...flags: string[]) {
  const { stdout, status, stderr } = await workspace().run(['pitch', '-', ...flags], wav(channels, { rate: RATE }));
  expect([status, stderr]).toEqual([0, '']);
  return stdout.toString();
}

function parseCsv(text: string) {
  const [names, ...rows] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(row.map((value, column) => [names[column], Number(value)])));
}

describe('kalmonic pitch', () => {
  const melody = [joined(rest(0.3), note(41.2), note(2093))];

  it('prints a row every 10 ms, with each note at its time and 0 in silence', async () => {
    const text = await track(melody);
    expect(text).toMatch(/^time,frequency,confidence,uncertainty,inharmonicity,inputLevel\n0.01,0,/);
    const rows = parseCsv(text);
    expect(rows.map(({ time }) => time)).toEqual(Array.from({ length: 170 }, (_, i) => (i + 1) / 100));
    expect(rows.slice(0, 30).map(({ frequency }) => frequency)).toEqual(Array(30).fill(0));
    for (const { frequency } of rows.slice(80, 100)) expect(Math.abs(cents(frequency, 41.2))).toBeLessThan(1);
    for (const { frequency } of rows.slice(150)) expect(Math.abs(cents(frequency, 2093))).toBeLessThan(0.1);
  });

  it.each(['speech', 'tuner'])('lines a vibrato up with the file in %s mode, to the last row', async (mode) => {
    const hz = (time: number) => 180 * 2 ** ((50 * Math.sin(2 * Math.PI * 5.5 * time)) / 1200);
    const rows = parseCsv(await track([tone({ hz, seconds: 1.5, sampleRate: RATE })], '--mode', mode));
    const errors = rows.map(({ time, frequency }) => Math.abs(cents(frequency, hz(time)))).sort((a, b) => a - b);
    // A row that is 5 ms early or late is 6 cents out.
    expect([rows.length, errors[rows.length / 2] < 6]).toEqual([150, true]);
  });

  it('prints the same rows as JSON, at the interval asked for', async () => {
    const rows = parseCsv(await track(melody)).filter((_, index) => index % 25 === 24);
    expect(JSON.parse(await track(melody, '--json', '--interval', '0.25'))).toEqual(rows);
    expect(JSON.parse(await track([rest(0.001)], '--json'))).toEqual([]);
  });

  it('analyses every channel, or only the chosen one', async () => {
    const last = async (...given: Parameters<typeof track>) => parseCsv(await track(...given)).at(-1)!.frequency;
    expect(await last([note(220), note(220).map((x) => -x)])).toBeCloseTo(220, 1);
    expect(await last([rest(0.7), rest(0.7), note(220)])).toBeCloseTo(220, 1);
    expect(await last([note(220), note(311)], '--channel', '2')).toBeCloseTo(311, 1);
    expect(await last([note(220), note(311)], '--input', 'left')).toBeCloseTo(220, 1);
    const { status, stderr } = await workspace().run(['pitch', '-', '--channel', '2'], wav([note(220)]));
    expect([status, stderr]).toEqual([2, expect.stringContaining('--channel is 2, but the input has 1')]);
  });
});
