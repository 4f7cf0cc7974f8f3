import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseScala } from '../../../host/music/index.js';

const TEXT = '! drei.scl\n!\nGroße Terz und Quinte, très simple\n 3\n!\n 386.3137\n 3/2\n 2/1\n';
const SCALE = {
  description: 'Große Terz und Quinte, très simple',
  cents: [386.3137, expect.closeTo(701.955, 3), 1200],
};
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['a string', TEXT],
  ['an ArrayBuffer', new TextEncoder().encode(TEXT).buffer],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['a string with a mark', `\uFEFF${TEXT}`],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['UTF-16 LE', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16 BE', utf16(`\uFEFF${TEXT}`).swap16()],
  ['UTF-16 LE with no mark', utf16(TEXT)],
  ['UTF-16 BE with no mark', utf16(TEXT).swap16()],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['no last line end', TEXT.trimEnd()],
  ['empty lines everywhere', `\n${TEXT.replaceAll('\n', '\n\n')}`],
  ['tabs and no-break spaces', TEXT.replaceAll('\n ', '\n\t\u00A0')],
  ['NUL padding', TEXT.replaceAll('\n', '\0\n')],
  ['notes after the scale', `${TEXT}From a book.\n5/4\n`],
])('reads %s', (_, file) => expect(parseScala(file)).toEqual(SCALE));

test.each([
  ['81/64', 407.82],
  ['408.0', 408],
  ['408.', 408],
  ['.5', 0.5],
  ['5', 2786.314],
  ['-5.0', -5],
  ['10/20', -1200],
  ['100.0 cents', 100],
  ['100.0cents', 100],
  [' 100.0 C#', 100],
  [' 5/4   E\\', 386.314],
  ['3 / 2', 701.955],
  ['3/2! the fifth, 701.955', 701.955],
  ['3/2 701.955', 701.955],
  ['2147483647/1073741824', 1200],
  ['3000000000000000000000000/2000000000000000000000000', 701.955],
])('the pitch line %j is %f cents', (line, cents) => {
  expect(parseScala(`One note\n1\n${line}`).cents).toEqual([expect.closeTo(cents, 2)]);
});

test('the description may be empty, or look like a number, and a scale may have no notes', () => {
  expect(parseScala('!\n\n1\n2')).toEqual({ description: '', cents: [1200] });
  expect(parseScala('12\n1\n2')).toEqual({ description: '12', cents: [1200] });
  expect(parseScala('\n12 tones\n1\n2')).toEqual({ description: '12 tones', cents: [1200] });
  expect(parseScala('Unison\n0')).toEqual({ description: 'Unison', cents: [] });
});

test.each(['-3/2', '3/-2', '0', '3/0', '3/', '3//2', '3/2/1', '701,955', '7\\12', '1.2e3', '1.5/1', 'C#', '999999.'])(
  'the pitch line %j is refused by its number',
  (line) => expect(() => parseScala(`! x\r\nBad\r\n2\r\n!\r\n${line}\r\n2/1`)).toThrow(/^Line 5: /),
);

test.each([
  ['', 'Line 1: the file holds no scale'],
  ['! a\nOnly a title', 'Line 2: the file ends before the number of notes'],
  ['Title\ntwelve\n2/1', 'Line 2: expected the number of notes, not "twelve"'],
  ['! no description\n2\n700.0\n2/1', 'Line 3: expected the number of notes, not "700.0"'],
  ['Short\n3\n3/2\n2/1\n', 'Line 4: the file ends after 2 of the 3 notes that line 2 announces'],
  ['Huge\n99999999999\n2/1', 'Line 2: a scale can have at most 10000 notes'],
  [new Uint8Array(1_000_001), 'at most 1000000 bytes'],
  [undefined, 'must be given as a string'],
])('bad file %#', (file, message) => expect(() => parseScala(file)).toThrow(message));

test.each([
  ['a linear one', '! Size:\n0\n! First:\n0\n127\n60\n69\n440.0\n! Octave:\n0\n! Mapping\n'],
  ['one for a piano', `12\r\n21 ! A0\r\n108\r\n60\r\n69\r\n440\r\n12\r\n${'1\r\nx\r\n'.repeat(6)}`],
  ['one that would pass for a scale', '2\n1\n127\n60\n60\n261.625565\n2\n0\n1'],
])('a keyboard mapping is refused by name: %s', (_, file) =>
  expect(() => parseScala(file)).toThrow(/^Line \d: this is a keyboard mapping \(\.kbm\)/),
);

test('a scale of whole ratios with a number for a title is no keyboard mapping', () =>
  expect(parseScala('7\n6\n2\n3\n4\n5\n6\n7').cents).toHaveLength(6));

test('any scale that is written out reads back', () => {
  const degrees = fc.array(fc.integer({ min: -5e6, max: 5e6 }).map((value) => value / 1000));
  const property = fc.property(degrees, fc.constantFrom('\n', '\r\n', ' ! note\n', '\n! 3/2\n'), (cents, end) => {
    const lines = [cents.length, ...cents.map((value) => value.toFixed(3))];
    expect(parseScala(`Scale\n${lines.join(end)}`).cents).toEqual(cents);
  });
  fc.assert(property, { seed: 1 });
});

test('damaged and huge files give a scale or name a line, within 128 MB and two minutes', () => {
  const flags = ['--max-old-space-size=128', '--import=tsx'];
  const output = execFileSync(process.execPath, [...flags, 'test/unit/music/fuzz-scala.ts'], { timeout: 120_000 });
  const { read, refused } = JSON.parse(output.toString());
  expect(Math.min(read, refused)).toBeGreaterThan(1000);
});
