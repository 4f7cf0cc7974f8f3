// The commands and their flags. The engine's flags come from its parameter table.
import { A4_HZ } from '../../worklet/notes/keys.js';
import { PARAMETERS, type NumberParameter, type ParameterChanges } from '../../worklet/parameters.js';
import { FILE_DEFAULTS } from '../audio/denoised.js';
import { MAX_CHANNELS } from '../audio/read/source.js';
import { A4_RANGE } from '../music/options.js';
import { SHORTEST_NOTE_SECONDS } from '../analysis/notes/transcriber.js';
import { SETTING_RANGES, SPEECH_PARAMETERS } from '../speech/options.js';
import { TURN_DEFAULTS, type TurnRules } from '../speech/turn-detector.js';
import { WRITTEN_FORMATS } from './ffmpeg/containers.js';

/** A flag of the command line's own. One with neither a range nor a word is a switch. */
export interface Option {
  readonly flag: string;
  readonly short?: string;
  readonly description: string;
  readonly range?: Pick<NumberParameter, 'kind' | 'unit' | 'min' | 'max'>;
  /** What the help calls its value, if that is text, and the values that it may have. */
  readonly word?: string;
  readonly choices?: readonly string[];
  readonly default?: number;
}

export interface Command {
  readonly name: 'denoise' | 'pitch' | 'notes' | 'speech';
  /** One in brackets may be left out. */
  readonly operands: readonly string[];
  readonly description: string;
  readonly options: readonly Option[];
  /** Where its defaults differ from the engine's. */
  readonly defaults: ParameterChanges;
}

const MAX_TRACKS = 255;

/** `minPitch` is `min-pitch`. */
const flagOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

const JSON_OPTION: Option = { flag: 'json', description: 'Print a JSON array instead of CSV' };
const CHANNEL_OPTION: Option = {
  flag: 'channel',
  description: 'Listen to this channel alone',
  range: { kind: 'integer', unit: '', min: 1, max: MAX_CHANNELS },
};

const REPLACING_OPTIONS: Option[] = [
  { flag: 'yes', short: 'y', description: 'Replace existing files without asking' },
  { flag: 'no-clobber', short: 'n', description: 'Never replace an existing file' },
];

const turnOption = (name: keyof TurnRules, description: string): Option => ({
  flag: flagOf(name),
  description,
  range: SETTING_RANGES[name],
  default: TURN_DEFAULTS[name],
});

export const COMMON_OPTIONS: readonly Option[] = [
  {
    flag: 'track',
    description: 'Use this sound track of a file that has several, counted from 1',
    range: { kind: 'integer', unit: '', min: 1, max: MAX_TRACKS },
  },
  { flag: 'allow-truncated', description: 'Use the audio of a file that breaks off, with a warning' },
  { flag: 'quiet', short: 'q', description: 'Show no progress bar and no closing line' },
  { flag: 'help', short: 'h', description: 'Show this help' },
  { flag: 'version', short: 'V', description: 'Show the version' },
];

export const COMMANDS: readonly Command[] = [
  {
    name: 'denoise',
    operands: ['IN', 'OUT'],
    description: "Write IN to OUT with its noise removed, in the format of OUT's name",
    options: [
      { flag: 'out-dir', word: 'DIR', description: 'Clean every IN into this folder, under its own name' },
      { flag: 'format', word: 'NAME', choices: WRITTEN_FORMATS, description: 'The format for --out-dir or for "-"' },
      {
        flag: 'loudness',
        description: 'Bring the result to this many LUFS, such as -16, with true peaks under -1 dBTP',
        range: { kind: 'number', unit: 'LUFS', min: -60, max: -5 },
      },
      {
        flag: 'noise',
        word: 'FROM:TO',
        description: 'Remove only the noise that is heard alone between these seconds, such as 0:1.5',
      },
      { flag: 'split-channels', description: 'Clean a pair of channels as two microphones, not as stereo' },
      { flag: 'float', description: 'Write 32-bit float samples, whatever IN has' },
      ...REPLACING_OPTIONS,
    ],
    defaults: FILE_DEFAULTS,
  },
  {
    name: 'pitch',
    operands: ['IN'],
    description: 'Print the pitch track of IN as CSV',
    options: [
      JSON_OPTION,
      {
        flag: 'interval',
        description: 'The time between rows',
        range: { kind: 'number', unit: 's', min: 0.001, max: 60 },
        default: 0.01,
      },
      CHANNEL_OPTION,
    ],
    defaults: { mode: 'tuner' },
  },
  {
    name: 'notes',
    operands: ['IN', '[OUT.mid]'],
    description: 'Write the melody in IN as a MIDI file, or without OUT print it as CSV',
    options: [
      JSON_OPTION,
      {
        flag: 'min-note',
        description: 'Leave out notes that are shorter',
        range: { kind: 'number', unit: 's', min: 0, max: 10 },
        default: SHORTEST_NOTE_SECONDS,
      },
      { flag: 'a4', description: 'The pitch standard', range: A4_RANGE, default: A4_HZ },
      CHANNEL_OPTION,
      ...REPLACING_OPTIONS,
    ],
    defaults: { mode: 'tuner' },
  },
  {
    name: 'speech',
    operands: ['IN'],
    description: 'Print when each turn of speech in IN starts and ends, as CSV',
    options: [
      JSON_OPTION,
      { flag: 'labels', description: 'Print a label track for Audacity instead of CSV' },
      turnOption('threshold', 'The probability above which sound counts as speech'),
      turnOption('minSpeech', 'How long speech must last to start a turn'),
      turnOption('minSilence', 'The silence that ends a turn'),
      turnOption('maxTurn', 'A longer turn is cut, and goes on as the next'),
      CHANNEL_OPTION,
    ],
    defaults: SPEECH_PARAMETERS,
  },
];

export const PARAMETER_FLAGS = new Map(PARAMETERS.map((parameter) => [flagOf(parameter.name), parameter]));
