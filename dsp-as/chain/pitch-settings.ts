import { INSTRUMENT, VOICE } from '../pitch/source-model';
import { PitchTracker } from '../pitch/tracker';
import { HumChoice, Mode, Settings } from '../settings';

/** Gives the tracker the values that it needs. Call it before each hop. */
export function configurePitch(tracker: PitchTracker, settings: Settings): void {
  tracker.setSource(settings.mode == Mode.Speech ? VOICE : INSTRUMENT, settings.minPitchHz, settings.maxPitchHz);
  tracker.sensitivity = settings.sensitivity;
  tracker.harmonics = settings.harmonics;
  tracker.expectsHum = settings.hum != HumChoice.Off;
  // Denoising must not depend on the input's level.
  tracker.usesLevel = settings.mode == Mode.Tuner;
}
