import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseArguments } from '../../../host/cli/arguments.js';
import { PARAMETER_FLAGS } from '../../../host/cli/commands.js';
import manifest from '../../../package.json';
import { PARAMETERS } from '../../../worklet/parameters.js';
import { codeBlocks } from '../../support/docs.js';
import { tone } from '../../support/signals.js';
import { workspace } from './command.js';
import { HAS_FFMPEG, PICTURE, tools } from './ffmpeg.js';
import { samplesOf, wav } from './files.js';
import { flac } from './flac-files.js';

const note = tone({ hz: 110, seconds: 1, sampleRate: 16000 });

describe('arguments', () => {
  it.each([
    ['', 'no command; there are denoise, pitch, notes and speech'],
    ['clean a b', 'unknown command "clean"'],
    ['denoise a', 'denoise takes IN and OUT, but was given "a"'],
    ['denoise a b --bypass true', 'but was given "a" "b" "true"'],
    ['denoise a b --json', 'denoise has no option --json'],
    ['denoise a b --constructor', 'denoise has no option --constructor'],
    ['denoise a b --reduction', '--reduction needs a value'],
    ['denoise a b --reduction -5', '--reduction must be a number from 0 to 60 dB, not -5'],
    ['denoise a b --reduction=', '--reduction must be a number from 0 to 60 dB, not ""'],
    ['denoise a b --mix 0x1', '--mix must be a number from 0 to 1, not "0x1"'],
    ['denoise a b --mode loud', '--mode must be one of speech, instrument, tuner, not "loud"'],
    ['denoise a b --freeze=yes', '--freeze must be true or false, not "yes"'],
    ['pitch a --min-pitch 500 --max-pitch 100', '--min-pitch (500 Hz) must be below --max-pitch (100 Hz)'],
    ['pitch a --interval 0', '--interval must be a number from 0.001 to 60 s, not 0'],
    ['denoise a b c', 'many files need --out-dir'],
    ['denoise --out-dir x', 'denoise takes one IN or more, but was given nothing'],
    ['denoise a --out-dir --quiet', '--out-dir needs a value'],
    ['denoise a --out-dir x --format wma', '--format must be one of wav, flac'],
    ['denoise a b --loudness 16', '--loudness must be a number from -60 to -5 LUFS, not 16'],
    ['denoise a b --loudness -16dB', 'not "-16dB"'],
    ['denoise a b -y -n', '--yes and --no-clobber contradict each other'],
    ['pitch a --track 0', '--track must be a whole number from 1'],
    ['pitch a --json=1', '--json takes no value'],
  ])('"%s" is refused with: %s', (line, message) => {
    expect(() => parseArguments(line.split(' ').filter(Boolean))).toThrow(message);
  });

  it.each(['-16', '−16', '-16LUFS', '-16.0 lufs'])('take a loudness of %s as people type it', (value) =>
    expect(parseArguments(['denoise', 'a', 'b', '--loudness', value])).toMatchObject({ options: { loudness: -16 } }),
  );

  it('reach every parameter', () => {
    expect(PARAMETER_FLAGS.size).toBe(PARAMETERS.length);
    for (const [flag, parameter] of PARAMETER_FLAGS) {
      const value =
        parameter.kind === 'switch' || (parameter.kind === 'choice' ? parameter.choices.at(-1) : parameter.min + 1);
      expect(parseArguments(['denoise', `--${flag}=${value}`, 'a', 'b'])).toMatchObject({
        parameters: { [parameter.name]: value },
      });
    }
  });
});

describe('the command', () => {
  it('prints its version, and exits with 2 when it is typed wrongly', async () => {
    const { run } = workspace();
    expect(await run(['--version'])).toEqual({ status: 0, stdout: Buffer.from(`${manifest.version}\n`), stderr: '' });
    expect(await run([])).toMatchObject({ status: 2, stderr: expect.stringContaining('kalmonic --help') });
  });

  it('lists the same flags in its help as its page does', async () => {
    const help = (await workspace().run(['--help'])).stdout.toString();
    const flags = (text: string) => [...new Set(text.match(/(?<!-)--[a-z][a-z-]+/g))].sort();
    expect(flags(help)).toEqual(expect.arrayContaining([...PARAMETER_FLAGS.keys()].map((flag) => `--${flag}`)));
    expect(flags(readFileSync('docs/cli.md', 'utf8').split('\n## Measured')[0])).toEqual(flags(help));
  });

  it('draws a progress bar on a terminal and clears it, unless it is told to be quiet', async () => {
    const { start } = workspace({ in: wav([note]) });
    const onTerminal = async (...flags: string[]) =>
      (
        await start(['denoise', 'in', 'out', ...flags], 'Object.assign(process.stderr, { isTTY: true, columns: 40 })')
          .ended
      ).stderr;
    const drawn = (await onTerminal()).split('\r\x1b[K');
    expect(drawn[1]).toMatch(/^\[[#-]+\] +\d+% {2}0:0\d of audio$/);
    expect([drawn[1].length < 40, drawn.at(-1)]).toEqual([
      true,
      expect.stringMatching(/^kalmonic: out: noise down .*\n$/),
    ]);
    expect(await onTerminal('-q')).toBe('');
  });

  it.runIf(HAS_FFMPEG)('runs the examples on its page', async () => {
    const { shell, read, folder } = workspace({ 'interview.wav': wav([note]), 'cello.flac': flac([note]) });
    const { ffmpeg, decoded } = tools(folder);
    ffmpeg('-i interview.wav memo.m4a', `${PICTURE} -i interview.wav talk.mp4`);
    const examples = ['docs/guides/podcast.md', 'docs/cli.md'].flatMap((page) => codeBlocks(page, 'sh'));
    const { status, stderr } = await shell(examples.join('\n'));
    expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
    for (const name of ['clean.wav', 'cello.wav', 'noise.wav']) expect(samplesOf(read(name)).length).toBe(note.length);
    for (const name of ['episode.mp3', 'talk-clean.mp4', 'clean/memo.m4a']) {
      expect(decoded(name)[0].length / note.length).toBeCloseTo(1, 1);
    }
    expect(Number(read('cello.csv').toString().trimEnd().split('\n').at(-1)!.split(',')[1])).toBeCloseTo(110, 1);
    expect(read('cello.mid').subarray(0, 4).toString()).toBe('MThd');
    expect(JSON.parse(read('voice.json').toString())).toHaveLength(20);
  });
});
