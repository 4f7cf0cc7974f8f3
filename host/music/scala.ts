// The Scala scale file format: https://www.huygens-fokker.org/scala/scl_format.html
import { toCents } from '../util/cents.js';
import { decodeText } from '../util/decode-text.js';
import { DEGREE_RANGE, MAX_DEGREES } from './options.js';
import type { Scale } from './temperaments.js';

export const MAX_SCALA_BYTES = 1_000_000;
export const NOT_A_SCALE = 'a keyboard mapping (.kbm), which holds no pitches; choose the .scl file that goes with it';
const QUOTED_CHARACTERS = 40;

/** Tabs, the NULs that pad a fixed-width export, and the end-of-file mark of DOS. */
const CONTROL_CHARACTERS = /\p{Cc}/gu;
const COUNT = /^\d+(?=$|[\s!])/;
const BARE_COUNT = /^\d+\s*(?:$|!)/;
const CENTS = /^[-+]?(?:\d+\.\d*|\.\d+)/;
const RATIO = /^\+?(\d+)(?:\s*\/\s*(\d+))?/;
/**
 * The format ignores whatever follows a value. These carry the number on instead, as in 701,955 or 3/2/1 or 7\12 or
 * 1.2e3, so that reading only the start would give a pitch that the writer did not mean.
 */
const NUMBER_GOES_ON = /^(?:\s*\/\s*[-+/\d]|[.,:\\^*]\d|[eE][-+]?\d+$)/;

const MAPPING_HEADER_LINES = 7;
const MAPPING_HEADER = /^\d+( -?\d{1,3}){4} \d+([.,]\d*)? \d+$/;

interface Line {
  readonly number: number;
  readonly text: string;
}

function fail({ number, text }: Line, complaint: string): never {
  const quoted = text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text;
  throw new SyntaxError(`Line ${number}: ${complaint}${text && `, not ${JSON.stringify(quoted)}`}`);
}

function readCount(line: Line): number {
  const count = Number(COUNT.exec(line.text)?.[0] ?? fail(line, 'expected the number of notes'));
  return count <= MAX_DEGREES ? count : fail(line, `a scale can have at most ${MAX_DEGREES} notes`);
}

function readPitch(line: Line): number {
  const { text } = line;
  const inCents = CENTS.exec(text);
  const value = inCents ?? RATIO.exec(text);
  if (!value && /^-\d/.test(text)) fail(line, 'a ratio must be positive, and cents need a period');
  const rest = text.slice(value?.[0].length);
  if (!value || NUMBER_GOES_ON.test(rest) || (!inCents && !value[2] && /^\s*\//.test(rest))) {
    fail(line, 'expected a ratio such as 3/2, or cents with a period such as 701.955');
  }
  const terms = [Number(value[1]), Number(value[2] ?? 1)];
  if (!inCents && terms.includes(0)) fail(line, 'both terms of a ratio must be above zero');
  const cents = inCents ? Number(value[0]) : toCents(terms[0] / terms[1]);
  const { max } = DEGREE_RANGE;
  return Math.abs(cents) <= max ? cents : fail(line, `a pitch must lie within ${max} cents of the root`);
}

/**
 * A keyboard mapping opens with its size, four MIDI notes, a frequency and a degree, and goes on with a degree or an x
 * for each key. A scale could open so too, but then its second number counts the lines that follow.
 */
function isKeyboardMapping(lines: Line[]): boolean {
  const words = lines.slice(0, MAPPING_HEADER_LINES).map(({ text }) => text.split(/[\s!]/, 1)[0]);
  return MAPPING_HEADER.test(words.join(' ')) && Number(words[1]) !== lines.length - 2;
}

function toText(file: string | ArrayBuffer | Uint8Array): string {
  const content = file instanceof ArrayBuffer ? new Uint8Array(file) : file;
  if (typeof content !== 'string' && !ArrayBuffer.isView(content)) {
    throw new TypeError('a Scala file must be given as a string, an ArrayBuffer or a Uint8Array');
  }
  if (content.length > MAX_SCALA_BYTES) throw new RangeError(`A Scala file can have at most ${MAX_SCALA_BYTES} bytes`);
  return typeof content === 'string' ? content : decodeText(content);
}

/**
 * Reads a Scala `.scl` file. Give it the bytes, so that it can find the encoding. A bad file throws a SyntaxError whose
 * message names the line.
 */
export function parseScala(file: string | ArrayBuffer | Uint8Array): Scale {
  const lines = toText(file)
    .trimEnd()
    .split(/\r\n?|\n/)
    .map((text, index) => ({ number: index + 1, text: text.replace(CONTROL_CHARACTERS, ' ').trim() }));
  const end = { number: lines.length, text: '' };
  const content = lines.filter(({ text }) => !text.startsWith('!'));
  const filled = content.filter(({ text }) => text !== '');
  if (filled.length === 0) fail(end, 'the file holds no scale');
  if (isKeyboardMapping(filled)) fail({ ...filled[0], text: '' }, `this is ${NOT_A_SCALE}`);

  // An empty line stands for "no description" only if the count comes next. Otherwise it is a stray one.
  const described = content[0].text !== '' || !BARE_COUNT.test(filled[0].text);
  const [countLine, ...pitchLines] = filled.slice(described ? 1 : 0);
  const count = readCount(countLine ?? fail(end, 'the file ends before the number of notes'));
  const cents = pitchLines.slice(0, count).map(readPitch);
  if (cents.length < count) {
    fail(end, `the file ends after ${cents.length} of the ${count} notes that line ${countLine.number} announces`);
  }
  return { description: described ? filled[0].text : '', cents };
}
