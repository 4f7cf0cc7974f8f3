/** The command was typed wrongly. */
export class UsageError extends Error {}

export const OUT_OF_MEMORY = 'out of memory';
/** What V8, WebAssembly, the system and ffmpeg each call it. */
export const MEMORY_FAULT =
  /out of memory|allocation failed|(cannot|could not) allocate|not enough memory|ENOMEM|bad_alloc/i;

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** An error's message. Of the system's, only the cause is kept: "no such file or directory". */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  if (codeOf(error) === 'EISDIR') return 'it is a directory';
  if (codeOf(error) === 'EPIPE') return 'the pipe was closed by its reader';
  if (codeOf(error) === 'ENOMEM' || (error instanceof RangeError && MEMORY_FAULT.test(message))) return OUT_OF_MEMORY;
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Spells out control characters, so that a file's name or contents cannot drive the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);

/** "a, b and c" */
export const listed = (items: readonly string[]): string => items.join(', ').replace(/, (?!.*, )/, ' and ');
