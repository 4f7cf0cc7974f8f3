/** Digits that change more often than this cannot be read. */
export const TEXT_INTERVAL_MS = 150;

/** A number with a true minus sign, and none on a zero. */
export function formatNumber(value: number, decimals = 0): string {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
}

/** Where `value` lies between `low` and `high`, from 0 to 1. */
export const fraction = (value: number, low: number, high: number): number =>
  Math.min(1, Math.max(0, (value - low) / (high - low)));
