import { Comb } from '../denoise/comb';
import { LOW } from '../denoise/framing';
import { Channels } from '../math/vector';
import { SteadyNoise } from '../noise/steady-noise';
import { Pitch } from '../pitch/pitch';
import { NoiseFilter } from './noise-filter';
import { nextPresence } from './presence';

/** `instrument` mode: removes the steady noise that it is sure of, by Wiener gains on the comb's output and the rest. */
export class MusicPipeline {
  /** Rises with the share of the sound that is kept. */
  presence: f32 = 0;

  constructor(
    private readonly comb: Comb,
    private readonly noise: SteadyNoise,
  ) {}

  /** Takes a hop into the filter's stage. A long frame's work is spread over the hops of its slack. */
  process(input: Channels, channels: i32, pitch: Pitch, filter: NoiseFilter, freezes: bool): void {
    const noise = this.noise;
    const stage = filter.stage;
    const shape = stage.framing.shape;
    const recent = shape == LOW ? noise.tracker.recent : stage.density;
    const holdsNoise = freezes && noise.isKnown;

    this.comb.process(input, channels, <f32>pitch.instantFrequency, <f32>pitch.inharmonicity, recent, noise.density);
    // The bins of long frames are narrower than the comb's teeth, so those frames weigh the input whole.
    const combSounds = shape == LOW && this.comb.soundedWithin(stage.framing.fft.size);
    noise.profile.push(input, channels);
    if (stage.push(input, this.comb.output, channels)) {
      stage.transform(channels);
      for (let c = 0; c < channels; c++) stage.channels[c].separate(combSounds);
      noise.tracker.listen(stage.density);
    }
    if (stage.sinceFrame == shape.slack >> 1) {
      const kept = filter.weigh(channels, combSounds, holdsNoise);
      this.presence = nextPresence(this.presence, kept, <f32>stage.frameSeconds);
      if (!holdsNoise) noise.review(stage.density, recent, stage.frameSeconds, freezes);
    }
    if (stage.sinceFrame == shape.slack) stage.synthesise(channels);
    if (stage.sinceFrame > shape.slack && noise.study(channels, holdsNoise)) filter.rule.noise.update();
  }
}
