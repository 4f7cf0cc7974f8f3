// Runs a modal filter over a segment, forwards or backwards, and scores it by its forecasts.
//
// One-step likelihood alone is misleading on a recording. Rumble and unmodelled partials are correlated from sample to
// sample, so it favours a filter that loses the pitch and follows the waveform. A forecast of a whole period does not,
// because over a period those components are orthogonal to the modelled lines.

import {
  Complex,
  Complexes,
  ZERO,
  complex,
  complexes,
  minus,
  norm,
  phasor,
  plus,
  scaled,
  times,
} from '../../math/complex';
import { TWO_PI, wrapPhase } from '../../math/scalar';
import { Track } from '../shared/estimator';
import { Sound } from '../shared/sound';
import { ModalFilter, ProcessNoise } from './modal-filter';

export class ModalPass {
  /** The samples in a measurement, and the measurements in a forecast. */
  stride: i32 = 1;
  horizon: i32 = 1;
  /** The latest run's squared errors: of its forecasts, of its one-step predictions, and of predicting 0. */
  forecastError: f64 = 0;
  oneStepError: f64 = 0;
  zeroError: f64 = 0;
  /** The sum of its normalised innovations squared. */
  nis: f64 = 0;
  measurements: i32 = 0;
  private readonly forecasts: Complexes;
  private readonly rotations: Complexes;
  private offset: Complex = ZERO;

  constructor(
    private readonly sound: Sound,
    private readonly processNoise: ProcessNoise,
  ) {
    this.forecasts = complexes(processNoise.powers.length);
    this.rotations = complexes(processNoise.powers.length);
  }

  /** Filters the samples between `from` and `to`, decimated by `stride`. */
  run(filter: ModalFilter, from: i32, to: i32): void {
    const samples = this.sound.samples;
    const stride = this.stride;
    const step = to < from ? -stride : stride;
    const parts = complex(1, this.sound.real ? 0 : 1);
    this.measurements = (to - from) / step;
    this.forecastError = this.zeroError = this.nis = this.oneStepError = 0;
    for (let k = 0, first = from + min(step, 0); k < this.measurements; k++, first += step) {
      const startsForecast = k % this.horizon == 0;
      let sum = ZERO;
      for (let n = first; n < first + stride; n++) sum = plus(sum, samples[n]);
      const mean = scaled(sum, 1 / <f64>stride);
      if (startsForecast) filter.setStride(stride);
      filter.predict(first + 0.5 * (stride - 1), this.processNoise);
      if (startsForecast) this.startForecast(filter, step);
      const centred = minus(mean, this.offset);
      this.forecastError += norm(f64x2.mul(minus(centred, this.nextForecast()), parts));
      this.zeroError += norm(centred);
      this.oneStepError += norm(f64x2.mul(minus(minus(mean, filter.offset), filter.tone()), parts));
      this.nis += filter.correct(mean, stride);
    }
  }

  /** Filters those samples at the full rate, and writes the estimates if there is a `track`. */
  write(filter: ModalFilter, from: i32, to: i32, track: Track | null): void {
    const step = to < from ? -1 : 1;
    for (let k = 0, n = from + min(step, 0); k < abs(to - from); k++, n += step) {
      if (k % (this.horizon * this.stride) == 0) filter.setStride(1);
      filter.predict(n, this.processNoise);
      filter.correct(this.sound.samples[n], 1);
      if (!track) continue;
      filter.updatePhasors();
      track.signal[n] = scaled(filter.tone(), this.sound.scale);
      if (track.frequency.length > 0) track.frequency[n] = wrapPhase(filter.omega(0)) / TWO_PI;
    }
  }

  private startForecast(filter: ModalFilter, step: i32): void {
    this.offset = filter.offset;
    for (let i = 0; i < filter.lines; i++) {
      this.forecasts[i] = times(filter.state[i], filter.phasors[i]);
      this.rotations[i] =
        i < filter.oscillators ? phasor(filter.omega(i) * step) : times(this.rotations[i - 1], this.rotations[0]);
    }
  }

  private nextForecast(): Complex {
    const forecasts = this.forecasts;
    let sum = ZERO;
    for (let i = 0; i < forecasts.length; i++) {
      sum = plus(sum, forecasts[i]);
      forecasts[i] = times(forecasts[i], this.rotations[i]);
    }
    return sum;
  }
}
