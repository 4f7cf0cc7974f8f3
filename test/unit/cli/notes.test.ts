import { parseMidi } from 'midi-file';
import { describe, expect, it } from 'vitest';
import { joined, scaled, silence, tone } from '../../support/signals.js';
import { workspace } from './command.js';
import { wav } from './files.js';

const RATE = 22050;
const note = (key: number, seconds: number) => tone({ hz: 440 * 2 ** ((key - 69) / 12), seconds, sampleRate: RATE });
const rest = (seconds: number) => silence(seconds, RATE);
const melody = wav([joined(rest(0.25), note(57, 0.5), note(60.2, 0.15), rest(0.35), scaled(note(64, 0.5), 0.25))], {
  rate: RATE,
});
const [STARTS, ENDS] = [
  [0.25, 0.75, 1.25],
  [0.75, 0.9, 1.75],
];
/** Within 50 ms. */
const near = (seconds: number) => expect.closeTo(seconds, 1);

describe('kalmonic notes', () => {
  it('prints each note with its time, key, error and velocity, as JSON and CSV', async () => {
    const { run } = workspace({ 'in.wav': melody });
    const rows = JSON.parse((await run(['notes', 'in.wav', '--json'])).stdout.toString());
    expect(rows).toMatchObject(
      [
        [57, 0],
        [60, 20],
        [64, 0],
      ].map(([key, cents], i) => ({
        start: near(STARTS[i]),
        end: near(ENDS[i]),
        key,
        cents: expect.closeTo(cents, -0.3),
      })),
    );
    // 12 dB, at 127 steps to 60 dB.
    expect(Math.abs(rows[0].velocity - rows[2].velocity - 25.5)).toBeLessThan(2);
    const lines = ['start,end,key,cents,frequency,velocity', ...rows.map((row) => Object.values(row).join()), ''];
    expect((await run(['notes', 'in.wav'])).stdout.toString()).toBe(lines.join('\n'));
  });

  it('follows --a4 and --min-note', async () => {
    const { stdout } = await workspace().run(['notes', '-', '--json', '--a4', '415.3Hz', '--min-note', '0.3'], melody);
    expect(JSON.parse(stdout.toString()).map(({ key }) => key)).toEqual([58, 65]);
  });

  it('writes a MIDI file, or writes it to a pipe', async () => {
    const { run, read } = workspace({ 'in.wav': melody });
    expect(await run(['notes', 'in.wav', 'out.MID'])).toMatchObject({
      status: 0,
      stderr: 'kalmonic: out.MID: 3 notes\n',
    });
    expect((await run(['notes', 'in.wav', '-'])).stdout).toEqual(read('out.MID'));
    const { header, tracks } = parseMidi(read('out.MID'));
    let [seconds, tickSeconds] = [0, NaN];
    const played = tracks[0].flatMap((event) => {
      if (event.type === 'setTempo') tickSeconds = event.microsecondsPerBeat / 1e6 / header.ticksPerBeat!;
      seconds += event.deltaTime * tickSeconds;
      return 'noteNumber' in event ? [[event.type, event.noteNumber, seconds]] : [];
    });
    expect(played).toEqual(
      [57, 60, 64].flatMap((key, i) => [
        ['noteOn', key, near(STARTS[i])],
        ['noteOff', key, near(ENDS[i])],
      ]),
    );
  });

  it('keeps an existing file when told to or when IN is bad, and otherwise says that it replaced it', async () => {
    const { run, read, list } = workspace({ 'in.wav': melody, 'cut.wav': melody.subarray(0, 9000), 'out.mid': 'old' });
    const kept = await run(['notes', 'in.wav', 'out.mid', '--no-clobber']);
    expect(kept).toMatchObject({ status: 1, stderr: expect.stringContaining('it exists, and is kept') });
    expect((await run(['notes', '-', 'out.mid'], read('cut.wav'))).status).toBe(1);
    expect([read('out.mid').toString(), list()]).toEqual(['old', ['cut.wav', 'in.wav', 'out.mid']]);
    expect((await run(['notes', 'in.wav', 'out.mid'])).stderr).toContain('replaced the existing out.mid');
    expect(read('out.mid').subarray(0, 4).toString()).toBe('MThd');
  });

  it('warns of a recording with no notes', async () => {
    const { stderr } = await workspace({ 'in.wav': wav([rest(0.5)]) }).run(['notes', 'in.wav', 'out.mid', '-q']);
    expect(stderr).toBe('kalmonic: warning: no note was found in in.wav\n');
  });

  it.each([
    ['a.wav b.wav', 'OUT must be named .mid or .midi, not "b.wav"'],
    ['a.wav b.mid --json', '--json prints to standard output'],
    ['a.wav b.mid c.mid', 'notes takes IN and [OUT.mid]'],
    ['a.wav --a4 44', '--a4 must be a number from'],
  ])('refuses %s', async (line, message) => {
    expect(await workspace().run(['notes', ...line.split(' ')])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
