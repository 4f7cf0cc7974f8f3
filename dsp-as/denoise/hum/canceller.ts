import { Channels } from '../../math/vector';
import { Pitch } from '../../pitch/pitch';
import { Settings } from '../../settings';

/** The hum canceller's interface. It cancels nothing yet. */
export class HumCanceller {
  /** The mains frequency being cancelled, in Hz; 0 when there is no hum. */
  frequency: f64 = 0;
  constructor(sampleRate: f64, hop: i32, maxChannels: i32, settings: Settings) {}
  /** Takes the hum out of one hop, in place and with no delay. `pitch` is from the hop before. */
  process(signal: Channels, channels: i32, pitch: Pitch): void {}
  /** Gives the second channel the state of the first. */
  splitMono(): void {}
}
