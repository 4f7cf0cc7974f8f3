// Jumps in a sound's timestamps. Silence fills them, so that what follows keeps its time.
import { damaged } from './faults.js';

/** With video, even one lost packet is a gap. Wall-clock timestamps jitter by nearly as much. */
const MIN_SECONDS = { withPicture: 0.019, alone: 0.1 };
/** A muted caller leaves long gaps. Past these limits a small file could fill the memory or the disk. */
const MAX_MINUTES = { each: 10, inAll: 60 };

const secondsText = (seconds: number): string => `${seconds.toFixed(2)} s`;

export class Gaps {
  /** A smaller jump is a container's rounding. */
  readonly leastSeconds: number;
  private count = 0;
  private firstAt = 0;
  private seconds = 0;

  constructor(hasPicture: boolean) {
    this.leastSeconds = hasPicture ? MIN_SECONDS.withPicture : MIN_SECONDS.alone;
  }

  /** Takes a jump of `seconds` that comes `at` seconds into the sound. Returns whether it is a gap, to be filled. */
  add(at: number, seconds: number): boolean {
    if (!(seconds > this.leastSeconds)) return false;
    if (this.count++ === 0) this.firstAt = at;
    this.seconds += seconds;
    if (seconds > 60 * MAX_MINUTES.each) {
      const limit = `at most ${MAX_MINUTES.each} minutes are filled with silence`;
      throw damaged(`its timestamps jump by ${Math.round(seconds)} s at ${secondsText(at)}, and ${limit}`);
    }
    if (this.seconds > 60 * MAX_MINUTES.inAll) {
      throw damaged(`the gaps in its timestamps add up to more than ${MAX_MINUTES.inAll} minutes`);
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
