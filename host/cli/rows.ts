// Tables of numbers on standard output.
import { codeOf } from './failure.js';
import type { Input } from './input.js';
import { openOutput } from './output.js';
import { clearProgress } from './terminal.js';

export type Row = Record<string, number | string>;

export interface Layout {
  opening: string;
  row(row: Row, index: number): string;
  closing: string;
}

export const csv = (columns: readonly string[]): Layout => ({
  opening: `${columns.join()}\n`,
  row: (row) => `${columns.map((name) => row[name]).join()}\n`,
  closing: '',
});

export const JSON_ARRAY: Layout = {
  opening: '[',
  row: (row, index) => `${index === 0 ? '' : ','}\n${JSON.stringify(row)}`,
  closing: '\n]\n',
};

export const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));

/** Prints each batch of rows as it comes. Nothing is printed before the first, so a refused input leaves no heading. */
export async function printRows(
  batches: AsyncIterable<Row[]> | Iterable<Row[]>,
  layout: Layout,
  input: Input,
): Promise<void> {
  const output = openOutput('-', input.identity);
  let [text, count] = [layout.opening, 0];
  const write = (): Promise<void> => {
    if (process.stdout.isTTY) clearProgress();
    return output.write(text);
  };
  try {
    for await (const rows of batches) {
      for (const row of rows) text += layout.row(row, count++);
      if (text) await write();
      text = '';
    }
    text += layout.closing;
    await write();
  } catch (error) {
    // A reader such as `head` has closed the pipe, which is no error.
    if (codeOf((error as Error).cause) !== 'EPIPE') throw error;
  }
}
