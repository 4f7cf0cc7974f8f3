import type { Parameter } from '../../worklet/parameters.js';
import { describeAllowed } from '../../worklet/validation.js';
import { COMMON_OPTIONS, PARAMETER_FLAGS, type Command, type Option } from './commands.js';
import { listed } from './failure.js';

const FLAG_COLUMNS = 24;
const LINE_COLUMNS = 80;

/** A flag and its description, wrapped in a column of its own. */
function entry(flag: string, description: string): string {
  const lines = description.match(new RegExp(`\\S.{0,${LINE_COLUMNS - FLAG_COLUMNS - 2}}(?=\\s|$)`, 'g')) ?? [];
  return lines.map((line, index) => (index === 0 ? `  ${flag}` : '').padEnd(FLAG_COLUMNS) + line).join('\n');
}

function optionEntry({ flag, short, description, range, word, choices, default: usual }: Option): string {
  const usage = `${short ? `-${short}, ` : ''}--${flag}${range ? ' N' : word ? ` ${word}` : ''}`;
  if (choices) return entry(usage, `${description}: one of ${choices.join(', ')}`);
  return entry(
    usage,
    usual === undefined ? description : `${description} (default ${`${usual} ${range?.unit}`.trim()})`,
  );
}

function parameterEntry(flag: string, parameter: Parameter, commands: readonly Command[]): string {
  const namesByDefault = new Map<unknown, string[]>();
  for (const { name, defaults } of commands) {
    const value = defaults[parameter.name] ?? parameter.default;
    namesByDefault.set(value, [...(namesByDefault.get(value) ?? []), name]);
  }
  const where = (names: string[]): string => (namesByDefault.size > 1 ? ` for ${listed(names)}` : '');
  if (parameter.kind === 'switch') {
    const on = namesByDefault.get(true);
    return entry(`--${flag}`, parameter.description + (on ? ` (on${where(on)} unless --no-${flag})` : ''));
  }
  const usual = [...namesByDefault].map(([value, names]) => `${value}${where(names)}`).join('; ');
  return entry(
    `--${flag} ${parameter.kind === 'choice' ? 'NAME' : 'N'}`,
    `${parameter.description}: ${describeAllowed(parameter)} (default ${usual})`,
  );
}

const usageLines = ({ name, operands, options }: Command): string[] =>
  [operands.join(' '), ...(options.some(({ flag }) => flag === 'out-dir') ? ['IN... --out-dir DIR'] : [])].map(
    (rest) => `  kalmonic ${name} [options] ${rest}`,
  );

export function helpText(commands: readonly Command[]): string {
  const sections = [
    ['Usage:', ...commands.flatMap(usageLines)],
    [
      'IN is any recording or video. Without ffmpeg on PATH, it is WAV, FLAC, MP3 or',
      'Ogg, and OUT is WAV. "-" is standard input or standard output.',
    ],
    ...commands.map(({ name, description, options }) => [`${name}: ${description}`, ...options.map(optionEntry)]),
    ['Parameters:', ...[...PARAMETER_FLAGS].map(([flag, parameter]) => parameterEntry(flag, parameter, commands))],
    ['Other options:', ...COMMON_OPTIONS.map(optionEntry)],
  ];
  return sections.map((lines) => `${lines.join('\n')}\n`).join('\n');
}
