export type Row = Record<string, string | number>;

/** A number for a table: `never` for infinity, and a dash where there is none. */
export function fixed(value: number | null, digits: number): string {
  if (value === Infinity) return 'never';
  return value !== null && Number.isFinite(value) ? value.toFixed(digits) : '-';
}

export const percent = (value: number) => fixed(100 * value, 1);
export const percents = (...values: number[]) => values.map(percent).join(' / ');

/** A Markdown table whose columns are the first row's keys. No rows give no text. */
export function table(title: string, rows: Row[]): string {
  if (rows.length === 0) return '';
  const line = (cells: (string | number)[]) => `| ${cells.join(' | ')} |\n`;
  // Keys that are numbers come first in an object, but the row's name must.
  const isNumber = (key: string) => Number(/^\d+$/.test(key));
  const columns = Object.keys(rows[0]).sort((a, b) => isNumber(a) - isNumber(b));
  const body = rows.map((row) => line(columns.map((column) => row[column])));
  return `### ${title}\n\n${line(columns)}${line(columns.map(() => '---'))}${body.join('')}\n`;
}

/** Each system's CPU time in ms per second of audio, and its ratio to the yardstick's if that was run too. */
export function cpuTable(title: string, costs: Record<string, number>, yardstick: string): string {
  const rows = Object.entries(costs).map(([system, ms]) => ({
    system,
    'ms per second of audio': fixed(ms, 1),
    [`ratio to ${yardstick}`]: fixed(ms / costs[yardstick], 2),
  }));
  return table(title, rows);
}
