// Finds each harmonic tone of a sound, and tracks it with the modal NHE until it is lost.

import { Doubles, doubles } from '../../math/complex';
import { Track } from '../shared/estimator';
import { Fundamental, HarmonicSearch } from '../shared/harmonic-search';
import { Sound } from '../shared/sound';
import { ModalTracker } from './modal-tracker';

/** A lead-in of this many samples may have quieter tones of its own. A shorter one is the attack of what follows. */
const LONG_LEAD_IN: i32 = 4096;
/** The initial pitch is the median over this fraction of the first window. The paper's SVD start uses the same fraction. */
const OPENING_FRACTION: f64 = 1.0 / 3;

export class ToneTracker {
  private readonly search: HarmonicSearch;

  /**
   * A `frequency`, in cycles per sample, selects one tone to track. With 0, the search restarts when a tone is lost.
   */
  constructor(
    private readonly sound: Sound,
    private readonly harmonics: i32,
    private readonly frequency: f64 = 0,
  ) {
    this.search = new HarmonicSearch(sound, harmonics, frequency);
  }

  run(): Track {
    const onset = this.sound.onset;
    const track = new Track(this.sound.length);
    const done = this.frequency == 0 && onset >= LONG_LEAD_IN ? this.runBetween(track, 0, 0, onset) : 0;
    this.runBetween(track, done, onset, this.sound.length);
    return track;
  }

  /** In cycles per sample; 0 if there is no tone. */
  firstPitch(): f64 {
    const found = this.search.first(this.sound.onset, this.sound.length);
    if (found.frequency == 0) return 0;
    const track = new Track(found.from + found.window);
    this.trackerOf(found, track).run(found, found.from, track.frequency.length, false);
    const opening = track.frequency
      .slice<Doubles>(found.from, found.from + <i32>(OPENING_FRACTION * found.window))
      .sort();
    return opening[opening.length >> 1] == 0 ? found.frequency : opening[opening.length >> 1];
  }

  /** Writes the track from `done` up to `end`, with tones found from `from` on. Returns how far it is written. */
  private runBetween(track: Track, done: i32, from: i32, end: i32): i32 {
    while (done < end) {
      const found = this.search.first(max(done, from), end);
      if (found.frequency == 0) break;
      done = this.trackerOf(found, track).run(found, done, end, this.frequency == 0);
    }
    return done;
  }

  private trackerOf(found: Fundamental, track: Track): ModalTracker {
    // Harmonics above the sample rate would alias onto the others.
    const lines = <i32>min<f64>(this.harmonics, 1 / abs(found.frequency));
    return new ModalTracker(this.sound, track, doubles(1).fill(found.frequency), lines);
  }
}
