import { fold } from './fold.js';

/** Outlasts the delay line, and a gap of digital silence between two sounds. */
const STEREO_HOLD_SECONDS = 1;

function differ(left: Float32Array, right: Float32Array): boolean {
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return true;
  return false;
}

/**
 * Chooses between the mono and the stereo path, a block at a time. Browsers hand over a mono microphone as two equal
 * channels, and no channel at all once a source has ended, so the count of channels says little. Audio is taken as
 * stereo from the first block whose channels differ until they have been equal for a while.
 */
export class Inlet {
  private readonly mono = [new Float32Array(0)] as Float32Array[];
  private readonly stereo = [...this.mono, ...this.mono];
  private readonly holdFrames: number;
  private framesLeft = 0;

  constructor(sampleRate: number) {
    this.holdFrames = Math.round(STEREO_HOLD_SECONDS * sampleRate);
  }

  /** The channels to process, in a reused array. `spare`, a stereo pair, takes silence or a mix of many channels. */
  select(source: readonly Float32Array[], spare: readonly Float32Array[]): readonly Float32Array[] {
    if (source.length > 2) fold(source, spare);
    const input = source.length > 2 ? spare : source;
    const left = input.length > 0 ? input[0] : spare[0].fill(0);
    const right = input.length > 1 ? input[1] : left;
    if (left !== right && differ(left, right)) this.framesLeft = this.holdFrames;
    if (this.framesLeft <= 0) {
      this.mono[0] = left;
      return this.mono;
    }
    this.framesLeft -= left.length;
    this.stereo[0] = left;
    this.stereo[1] = right;
    return this.stereo;
  }
}
