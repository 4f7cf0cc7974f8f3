// Checks what was written against what was read, before the command or the page reports success.

/** The most that an encoder adds to fill its last packet. */
export const MAX_PADDING_FRAMES = 4096;
/** A bare stream keeps its encoder's delay, and a container may leave out the length of its last packet. */
const TOLERANCE_SECONDS = 0.12;

export interface Contents {
  /** The length of the cleaned sound. */
  readonly seconds: number;
  /** The type of each other track. Those of `video` and `audio` are checked. */
  readonly tracks?: readonly string[];
}

/** Whether two lengths of a sound differ by more than its codec explains. */
export const lengthsDiffer = (seconds: number, otherSeconds: number, sampleRate: number): boolean =>
  !(Math.abs(seconds - otherSeconds) <= TOLERANCE_SECONDS + MAX_PADDING_FRAMES / sampleRate);

/** Throws unless `written` holds all that is `wanted`. */
export function verifyWritten(written: Contents, wanted: Contents, sampleRate: number): void {
  for (const [type, name] of Object.entries({ video: 'the picture', audio: 'one of the sound tracks' })) {
    const count = ({ tracks = [] }: Contents): number => tracks.filter((track) => track === type).length;
    if (count(written) < count(wanted)) throw new Error(`the result lacks ${name}`);
  }
  if (written.seconds > 0 && !lengthsDiffer(written.seconds, wanted.seconds, sampleRate)) return;
  throw new Error(`the result has ${written.seconds.toFixed(2)} s of sound, not ${wanted.seconds.toFixed(2)} s`);
}
