import { NEGLIGIBLE, flushDenormal, smoothing } from '../math/scalar';
import { Channels, LANES, add, load4, maxLanes, mul, splat, sumLanes } from '../math/vector';

/** Steady on the lowest notes, and still quick enough to show syllables. */
const RMS_SECONDS: f64 = 0.05;
/** A peak falls about 1 dB between two readings, so none is missed. */
const PEAK_RELEASE_SECONDS: f64 = 0.25;

/** Mean power over the channels, and the peak of any. */
export class LevelMeter {
  power: f32 = 0;
  peak: f32 = 0;
  private readonly rate: f32;
  private readonly peakDecay: f32;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
  ) {
    this.rate = smoothing(RMS_SECONDS, hop / sampleRate);
    this.peakDecay = 1 - smoothing(PEAK_RELEASE_SECONDS, hop / sampleRate);
  }

  process(signal: Channels, channels: i32): void {
    let energy = splat(0);
    let peak = splat(0);
    for (let c = 0; c < channels; c++) {
      const samples = signal[c];
      for (let i = 0; i < this.hop; i += LANES) {
        const size = f32x4.pmax(f32x4.abs(load4(samples, i)), splat(NEGLIGIBLE));
        energy = add(energy, mul(size, size));
        peak = f32x4.pmax(peak, size);
      }
    }
    const power = flushDenormal(sumLanes(energy)) / <f32>(channels * this.hop);
    this.power = flushDenormal(this.power + this.rate * (power - this.power));
    this.peak = max(maxLanes(peak), this.peak * this.peakDecay);
  }
}
