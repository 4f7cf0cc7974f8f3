import { parseArgs } from 'node:util';
import { DEFAULTS, type ParameterChanges } from '../../worklet/parameters.js';
import { checkNumber, withChanges } from '../../worklet/validation.js';
import { MIN_RANGE_SECONDS, type TimeRange } from '../audio/noise-survey.js';
import { COMMANDS, COMMON_OPTIONS, PARAMETER_FLAGS, type Command, type Option } from './commands.js';
import { UsageError, causeOf, listed } from './failure.js';
import { expandWildcards } from './paths.js';

/** The values of the flags in commands.ts. */
export interface Options {
  'allow-truncated'?: boolean;
  track?: number;
  quiet?: boolean;
  'out-dir'?: string;
  format?: string;
  loudness?: number;
  noise?: TimeRange;
  'split-channels'?: boolean;
  float?: boolean;
  yes?: boolean;
  'no-clobber'?: boolean;
  json?: boolean;
  interval?: number;
  channel?: number;
  'min-note'?: number;
  a4?: number;
  labels?: boolean;
  threshold?: number;
  'min-speech'?: number;
  'min-silence'?: number;
  'max-turn'?: number;
}

/** A command with its arguments checked. */
export interface Job {
  command: Command;
  paths: string[];
  parameters: ParameterChanges;
  options: Options;
}

type Flag = { name: string; rawName: string; value?: string };

const ALL_OPTIONS = [...COMMON_OPTIONS, ...COMMANDS.flatMap(({ options }) => options)];

/** Parsed leniently and checked below: the strict parser takes `--mix -1` for a missing value. */
function tokenise(args: string[]): { words: string[]; flags: Flag[] } {
  const options = Object.fromEntries([
    ...ALL_OPTIONS.map(({ flag, short, range, word }) => [
      flag,
      { type: range || word ? 'string' : 'boolean', ...(short && { short }) },
    ]),
    ...[...PARAMETER_FLAGS].map(([flag, { kind }]) => [flag, { type: kind === 'switch' ? 'boolean' : 'string' }]),
  ]);
  const { positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  return { words: positionals, flags: tokens.filter((token) => token.kind === 'option') };
}

/** Text that does not parse as the wanted type stays text, so that the error can quote it. */
function valueOf({ rawName, value }: Flag, isSwitch: boolean, unit = ''): string | number | boolean {
  if (isSwitch) return value === undefined || value === 'true' || (value !== 'false' && value);
  if (value === undefined) throw new UsageError(`${rawName} needs a value`);
  // A number may come with its unit, and with the minus sign of the page that it was copied from.
  const number = new RegExp(`^([+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?) ?(?:${unit})?$`, 'i');
  const digits = number.exec(value.replace(/^[−–]/, '-'))?.[1];
  return digits ? Number(digits) : value;
}

function wordOf({ rawName, value }: Flag, { choices }: Option): string {
  // As in `--out-dir --quiet`. A folder of such a name is reached as ./--name.
  if (!value || value.startsWith('--')) throw new UsageError(`${rawName} needs a value`);
  if (!choices) return value;
  const choice = value.toLowerCase().replace(/^\./, '');
  if (choices.includes(choice)) return choice;
  throw new UsageError(`${rawName} must be one of ${choices.join(', ')}, not "${value}"`);
}

/** Two times in seconds. As people type them, they may have a decimal comma, a unit, spaces, or a dash between them. */
function timeRangeOf(name: string, text: string): TimeRange {
  const time = String.raw`\s*(\d+[.,]?\d*|[.,]\d+)\s*s?\s*`;
  const times = new RegExp(`^${time}[:–-]${time}$`, 'i').exec(text);
  if (!times) throw new UsageError(`${name} must be two times in seconds, such as 0:1.5, not "${text}"`);
  const [from, to] = times.slice(1).map((digits) => Number(digits.replace(',', '.')));
  if (to - from > MIN_RANGE_SECONDS - 1e-9) return { from, to };
  throw new UsageError(`${name} must end at least ${MIN_RANGE_SECONDS} s after it starts, not "${text}"`);
}

function readFlags(command: Command, flags: Flag[]): Pick<Job, 'parameters' | 'options'> {
  const known = [...command.options, ...COMMON_OPTIONS];
  const changes: Record<string, unknown> = { ...command.defaults };
  const options: Record<string, unknown> = Object.fromEntries(known.map((option) => [option.flag, option.default]));
  for (const flag of flags) {
    const parameter = PARAMETER_FLAGS.get(flag.name);
    const option = known.find((candidate) => candidate.flag === flag.name);
    const negated = flag.value === undefined && PARAMETER_FLAGS.get(/^no-(.+)/.exec(flag.name)?.[1] ?? '');
    if (negated && negated.kind === 'switch') changes[negated.name] = false;
    else if (parameter)
      changes[parameter.name] = valueOf(flag, parameter.kind === 'switch', 'unit' in parameter ? parameter.unit : '');
    else if (!option) throw new UsageError(`${command.name} has no option ${flag.rawName}`);
    else if (option.range)
      options[flag.name] = checkNumber(flag.rawName, valueOf(flag, false, option.range.unit), option.range);
    else if (flag.name === 'noise') options.noise = timeRangeOf(flag.rawName, wordOf(flag, option));
    else if (option.word) options[flag.name] = wordOf(flag, option);
    else if (flag.value === undefined) options[flag.name] = true;
    else throw new UsageError(`${flag.rawName} takes no value`);
  }
  return { parameters: withChanges(DEFAULTS, changes), options };
}

/** Validation speaks of `minPitch`, where the user typed `--min-pitch`. */
const inFlagTerms = (message: string): string =>
  [...PARAMETER_FLAGS].reduce(
    (text, [flag, { name }]) => text.replace(new RegExp(`(^|below )${name} `), `$1--${flag} `),
    message,
  );

export function parseArguments(args: string[]): Job | { help: readonly Command[] } | 'version' {
  const { words, flags } = tokenise(args);
  const asksForHelp = words[0] === 'help';
  const [name, ...operands] = asksForHelp ? words.slice(1) : words;
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (asksForHelp || flags.some((flag) => flag.name === 'help')) return { help: command ? [command] : COMMANDS };
  if (flags.some((flag) => flag.name === 'version')) return 'version';
  if (!command) {
    const names = listed(COMMANDS.map((known) => known.name));
    throw new UsageError(`${name === undefined ? 'no command' : `unknown command "${name}"`}; there are ${names}`);
  }
  let settings;
  try {
    settings = readFlags(command, flags);
  } catch (error) {
    throw new UsageError(inFlagTerms(causeOf(error)));
  }
  if (settings.options.yes && settings.options['no-clobber']) {
    throw new UsageError('--yes and --no-clobber contradict each other');
  }
  const isBatch = settings.options['out-dir'] !== undefined;
  const paths = operands.flatMap((operand, index) => {
    const matches = isBatch || index === 0 ? expandWildcards(operand) : [operand];
    if (isBatch || matches.length === 1) return matches;
    const advice = name === 'denoise' ? '; many files need --out-dir' : '';
    throw new UsageError(`${name} takes one IN, but "${operand}" matches ${matches.length} files${advice}`);
  });
  const required = command.operands.filter((operand) => !operand.startsWith('[')).length;
  const fits = isBatch ? paths.length > 0 : paths.length >= required && paths.length <= command.operands.length;
  if (!fits || paths.includes('')) {
    const given = paths.map((path) => `"${path}"`).join(' ') || 'nothing';
    const wanted = isBatch ? 'one IN or more' : command.operands.join(' and ');
    const advice = name === 'denoise' && !isBatch && paths.length > 2 ? '; many files need --out-dir' : '';
    throw new UsageError(`${name} takes ${wanted}, but was given ${given}${advice}`);
  }
  return { command, paths, ...settings };
}
