// What can be wrong with a file. Each message starts with its kind.

/** The input ends before its audio does. */
export class TruncatedError extends Error {
  constructor(detail: string) {
    super(`truncated: ${detail}`);
  }
}

/** The input is in a format that only ffmpeg or a browser decodes. `kind` is missing if it has no known signature. */
export class ExternalFormatError extends Error {
  constructor(readonly kind?: string) {
    super(`unsupported: ${kind ?? 'not a known audio format'}`);
  }
}

export const damaged = (detail: string): Error => new Error(`damaged: ${detail}`);
export const unsupported = (detail: string): Error => new Error(`unsupported: ${detail}`);
export const empty = (detail: string): Error => new Error(`empty: ${detail}`);

/** The kind and the detail of one of these errors. Undefined for any other. */
export function faultDetail(error: unknown): { kind: string; detail: string } | undefined {
  const parts = /^(damaged|unsupported|empty|truncated): (.*)/s.exec((error as Error | null)?.message ?? '');
  return parts ? { kind: parts[1], detail: parts[2] } : undefined;
}

export type Warn = (message: string) => void;
