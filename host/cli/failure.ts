/** The command was typed wrongly. */
export class UsageError extends Error {}

/** The input ends before its audio does. */
export class TruncatedError extends Error {
  constructor(detail: string) {
    super(`truncated: ${detail}`);
  }
}

export const damaged = (detail: string): Error => new Error(`damaged: ${detail}`);
export const unsupported = (detail: string): Error => new Error(`unsupported: ${detail}`);

export type Warn = (message: string) => void;

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** An error's message. Of the system's, only the cause is kept: "no such file or directory". */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  if (codeOf(error) === 'EISDIR') return 'it is a directory';
  if (codeOf(error) === 'EPIPE') return 'the pipe was closed by its reader';
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Spells out control characters, so that a file's name or contents cannot drive the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
