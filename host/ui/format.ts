/** Digits that change more often than this cannot be read. */
export const TEXT_INTERVAL_MS = 150;

/** A number with a true minus sign, and none on a zero. */
export function formatNumber(value: number, decimals = 0): string {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
}

/** A number with its sign, and none on a zero. */
export function formatSigned(value: number, decimals = 0): string {
  const text = formatNumber(value, decimals);
  return Number(text) > 0 ? `+${text}` : text;
}

/** Where `value` lies between `low` and `high`, from 0 to 1. */
export const fraction = (value: number, low: number, high: number): number =>
  Math.min(1, Math.max(0, (value - low) / (high - low)));

/** The unit that follows a number of cents as it is written. */
export const centsUnit = (written: string): string => (/^[+−]?1$/.test(written) ? 'cent' : 'cents');

/** An offset with its sign and its unit. */
export function formatCents(cents: number, decimals = 0): string {
  const written = formatSigned(cents, decimals);
  return `${written} ${centsUnit(written)}`;
}

export const describeBeat = (beatHz: number): string => `${formatNumber(beatHz, 1)} beats a second`;

/** Minutes and seconds, after hours where there are any. */
export function formatTime(seconds: number): string {
  const whole = Math.floor(seconds);
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60].slice(whole < 3600 ? 1 : 0);
  return parts.map((part, index) => String(part).padStart(index ? 2 : 1, '0')).join(':');
}

/** A number below 1000 as people type it, such as `415,3` or `442 Hz`; NaN if it is none. */
export function readNumber(text: string): number {
  const plain = text.normalize('NFKC').replace(/[,٫]/, '.').replace('−', '-');
  return Number(/^\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(?:hz)?\s*$/i.exec(plain)?.[1] ?? NaN);
}
