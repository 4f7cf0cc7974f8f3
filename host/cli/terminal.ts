// Everything that goes to standard error: messages, and the progress bar that they must not collide with.
import { createInterface } from 'node:readline';
import { printable } from './failure.js';

const REDRAW_MS = 100;
const MAX_BAR_COLUMNS = 40;
const CLEAR_LINE = '\r\x1b[K';

let drawnAt: number | undefined;

// Processing continues if standard error is closed.
process.stderr.on('error', () => {});

export function clearProgress(): void {
  if (drawnAt !== undefined) process.stderr.write(CLEAR_LINE);
  drawnAt = undefined;
}

export function say(message: string): void {
  clearProgress();
  process.stderr.write(`kalmonic: ${printable(message)}\n`);
}

export const warn = (message: string): void => say(`warning: ${message}`);

/** Whether the terminal is interactive. */
export const canAsk = (): boolean => Boolean(process.stderr.isTTY && process.stdin.isTTY);

/** Any answer but yes, or the end of the input, counts as no. */
export async function confirm(question: string): Promise<boolean> {
  process.stderr.write(`kalmonic: ${printable(question)} [y/N] `);
  const lines = createInterface({ input: process.stdin, terminal: false });
  const { done, value } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (done) process.stderr.write('\n');
  return !done && /^\s*y(es)?\s*$/i.test(value);
}

const clock = (seconds: number): string =>
  `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;

/** Shows how many seconds of audio are done, and a bar if their `share` of the whole is known. `note` follows. */
export function showProgress(seconds: number, share: number | undefined, note?: string): void {
  const { isTTY, columns } = process.stderr;
  if (!isTTY || process.env.TERM === 'dumb' || performance.now() < (drawnAt ?? -Infinity) + REDRAW_MS) return;
  drawnAt = performance.now();
  let line = `${clock(seconds)} of audio${note ? `, ${note}` : ''}`;
  if (share !== undefined) {
    line = `${String(Math.floor(100 * share)).padStart(3)}%  ${line}`;
    const width = Math.min(MAX_BAR_COLUMNS, (columns || Infinity) - line.length - 4);
    if (width > 0) line = `[${'#'.repeat(Math.round(share * width)).padEnd(width, '-')}] ${line}`;
  }
  process.stderr.write(CLEAR_LINE + line.slice(0, (columns || Infinity) - 1));
}
