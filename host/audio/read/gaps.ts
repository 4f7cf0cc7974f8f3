// Jumps in a sound's timestamps. Silence fills them, so that what follows keeps its time.
import { damaged } from './faults.js';

/** Beside a picture, one lost packet counts. Recorders that stamp packets by the wall clock stray by nearly as much. */
const LEAST_SECONDS = { withPicture: 0.019, alone: 0.1 };
/** A muted caller leaves long gaps. Past these limits a small file could fill the memory or the disk. */
const MOST_MINUTES = { each: 10, inAll: 60 };

const secondsText = (seconds: number): string => `${seconds.toFixed(2)} s`;

export class Gaps {
  /** A smaller jump is a container's rounding. */
  readonly leastSeconds: number;
  private count = 0;
  private firstAt = 0;
  private seconds = 0;

  constructor(hasPicture: boolean) {
    this.leastSeconds = hasPicture ? LEAST_SECONDS.withPicture : LEAST_SECONDS.alone;
  }

  /** Takes a jump of `seconds` that comes `at` seconds into the sound. Returns whether it is a gap, to be filled. */
  add(at: number, seconds: number): boolean {
    if (!(seconds > this.leastSeconds)) return false;
    if (this.count++ === 0) this.firstAt = at;
    this.seconds += seconds;
    if (seconds > 60 * MOST_MINUTES.each) {
      const limit = `at most ${MOST_MINUTES.each} minutes are filled with silence`;
      throw damaged(`its timestamps jump by ${Math.round(seconds)} s at ${secondsText(at)}, and ${limit}`);
    }
    if (this.seconds > 60 * MOST_MINUTES.inAll) {
      throw damaged(`the gaps in its timestamps add up to more than ${MOST_MINUTES.inAll} minutes`);
    }
    return true;
  }

  get warning(): string | undefined {
    const [length, at] = [this.seconds, this.firstAt].map(secondsText);
    if (this.count === 0) return undefined;
    if (this.count === 1) return `its sound has a gap of ${length} at ${at}, which is filled with silence`;
    return `its sound has ${this.count} gaps from ${at} on, ${length} in all, which are filled with silence`;
  }
}
