import { Comb } from '../filters/comb';
import { LOW } from '../filters/framing';
import { Channels } from '../math/vector';
import { SteadyNoise } from '../noise/steady-noise';
import { Pitch } from '../pitch/pitch';
import { NoiseFilter } from './noise-filter';
import { nextPresence } from './presence';

/** `instrument` mode: removes stationary noise by Wiener gains on the comb's output and on the residual. */
export class MusicPipeline {
  /** The signal presence probability, from the fraction of the power that is kept. */
  presence: f32 = 0;

  constructor(
    private readonly comb: Comb,
    private readonly noise: SteadyNoise,
  ) {}

  /** Takes a hop into the filter's STFT. A long frame's work is spread over the hops of its slack. */
  process(input: Channels, channels: i32, pitch: Pitch, filter: NoiseFilter, freezes: bool): void {
    const noise = this.noise;
    const stft = filter.stft;
    const shape = stft.framing.shape;
    const recent = shape == LOW ? noise.tracker.recent : stft.density;
    const isFrozen = freezes && noise.isKnown;

    this.comb.process(input, channels, <f32>pitch.instantFrequency, <f32>pitch.inharmonicity, recent, noise.density);
    // The bins of long frames are narrower than the comb's teeth, so those frames do not use the comb.
    const isCombActive = shape == LOW && this.comb.wasActiveWithin(stft.framing.fft.size);
    noise.profile.push(input, channels);
    if (stft.push(input, this.comb.output, channels)) {
      stft.transform(channels);
      for (let c = 0; c < channels; c++) stft.channels[c].separate(isCombActive);
      noise.tracker.push(stft.density);
    }
    if (stft.hopsSinceFrame == shape.slack >> 1) {
      const kept = filter.computeGains(channels, isCombActive, isFrozen);
      this.presence = nextPresence(this.presence, kept, <f32>stft.frameSeconds);
      if (!isFrozen) noise.checkConvergence(stft.density, recent, stft.frameSeconds, freezes);
    }
    if (stft.hopsSinceFrame == shape.slack) stft.synthesise(channels);
    if (stft.hopsSinceFrame > shape.slack && noise.updateProfile(channels, isFrozen)) filter.rule.noise.update();
  }
}
