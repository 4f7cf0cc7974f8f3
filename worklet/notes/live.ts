import { ATTACK, NoteDecoder, RELEASE, REST } from './decoder.js';
import type { PitchFrame } from './features.js';
import { NOTE_MODEL, ONSET_WEIGHTS } from './fitted.js';
import { KEYS, NO_KEY } from './keys.js';
import { ONSET_INPUTS, OnsetFeatures } from './onset-features.js';
import { Perceptron } from './perceptron.js';
import { SCALES } from './scales.js';

export const ONSET_WIDTHS = [ONSET_INPUTS, 24, 12];
/** A note ends once its rest has lasted this long. */
const RELEASE_SECONDS = 0.03;
/** A held note has settled on another key once its centre is this far from the one that was sent. */
const SETTLED_SEMITONES = 0.75;
/** Further than this from its key, the pitch is on another note, and pitch bend does not follow it. */
export const BEND_REACH_SEMITONES = 1.5;
/** The classifier has this long to start a note, before the decoder does. */
const FALLBACK_SECONDS = 0.12;

/**
 * The note that is sounding now. At each reading a classifier scores the keys on either side of the pitch, and a note
 * starts on one whose score is positive. The decoder starts a note that it misses, and finds the rests. It allocates
 * nothing.
 */
export class LiveNotes {
  readonly decoder: NoteDecoder;
  /** A note must last this long before it is started. */
  shortestSeconds = 0;
  /** The output scale: the root's pitch class, and semitones above it. */
  root = 0;
  scale: readonly number[] = SCALES.chromatic;
  /** Whether pitch bend carries a note that settles a semitone from its key. If not, it is started again. */
  usesPitchBend = true;
  /** A MIDI key of the scale, or `NO_KEY`. */
  key = NO_KEY;
  /** The key that was played, before the scale moved it. */
  playedKey = NO_KEY;

  protected readonly onsets: OnsetFeatures;
  /** The start of a note that has not yet lasted `shortestSeconds`. */
  private pendingSince = Infinity;

  constructor(
    model = NOTE_MODEL,
    protected readonly classifier = new Perceptron(ONSET_WIDTHS, ONSET_WEIGHTS),
  ) {
    this.decoder = new NoteDecoder(model);
    this.onsets = new OnsetFeatures(this.decoder);
  }

  /** Returns whether a note has started, which may have the key of the one before. */
  step(frame: PitchFrame): boolean {
    const { decoder, onsets } = this;
    const { best, features } = decoder;
    decoder.step(frame);
    onsets.update(frame);
    if (!features.isPitched) {
      if (best.phase === REST && frame.time - best.start >= RELEASE_SECONDS) this.release();
      return false;
    }
    const played = decoder.isTail ? NO_KEY : this.classify();
    if (played !== NO_KEY) this.detect(played);
    else this.fallBackOnDecoder();
    if (frame.time - this.pendingSince < this.shortestSeconds) return false;
    this.pendingSince = Infinity;
    this.playedKey = onsets.lastKey;
    this.key = this.quantise(onsets.lastKey);
    return true;
  }

  reset(): void {
    this.decoder.reset();
    this.onsets.reset();
    this.release();
  }

  /** Leaves the key's score in the classifier's output. */
  protected score(key: number): void {
    this.onsets.write(key, this.classifier.inputs);
    this.classifier.run();
  }

  /** The key on which a note starts now, or `NO_KEY`. */
  private classify(): number {
    const below = Math.floor(this.decoder.features.pitch);
    const { output } = this.classifier;
    let chosen = NO_KEY;
    let highest = 0;
    for (let key = Math.max(1, below); key <= Math.min(KEYS - 2, below + 1); key++) {
      this.score(key);
      if (output[0] <= highest) continue;
      highest = output[0];
      chosen = key;
    }
    return chosen;
  }

  private detect(played: number): void {
    const { onsets } = this;
    const { best, features } = this.decoder;
    this.pendingSince = best.phase !== REST && best.start > onsets.lastOnset ? best.start : features.time;
    onsets.startNote(played);
  }

  /** Sends the decoder's note if the classifier has missed it, or has chosen a key beyond the reach of pitch bend. */
  protected fallBackOnDecoder(): void {
    const { onsets } = this;
    const { best, features } = this.decoder;
    const isHeld = best.phase > ATTACK && best.phase < RELEASE && !this.decoder.isTail;
    if (!isHeld || features.time - Math.max(best.start, onsets.lastOnset) < FALLBACK_SECONDS) return;
    const reach = this.usesPitchBend && this.scale === SCALES.chromatic ? BEND_REACH_SEMITONES : SETTLED_SEMITONES;
    if (onsets.isSounding && Math.abs(best.centre - onsets.lastKey) < reach) return;
    onsets.startNote(Math.min(KEYS - 1, Math.round(best.centre)));
    if (this.quantise(onsets.lastKey) === this.key) this.playedKey = onsets.lastKey;
    else this.pendingSince = best.start;
  }

  private release(): void {
    this.key = NO_KEY;
    this.onsets.isSounding = false;
    this.pendingSince = Infinity;
  }

  /** The nearest key of the scale. Between two, the pitch decides. */
  private quantise(played: number): number {
    const target = played + 0.1 * Math.sign(this.decoder.features.pitch - played);
    let nearest = NO_KEY;
    for (let i = 0; i < this.scale.length; i++) {
      const pitchClass = this.root + this.scale[i];
      const key = pitchClass + 12 * Math.round((target - pitchClass) / 12);
      if (key >= 0 && key < KEYS && Math.abs(target - key) < Math.abs(target - nearest)) nearest = key;
    }
    return nearest;
  }
}
