// Runs a modal filter over a stretch of sound, forwards or backwards, and scores it by its forecasts.
//
// The likelihood of a filter's innovations alone is no guide on a recording. Rumble and partials that the model lacks are
// smooth from one sample to the next, so the likeliest filter is one that lets go of the pitch and follows the waveform.
// A forecast of a whole period cannot gain by that: over a period, whatever is not a modelled line is orthogonal to them.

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
import { ModalFilter, Wander } from './modal-filter';

export class ModalPass {
  /** The samples in a measurement, and the measurements in a forecast. */
  stride: i32 = 1;
  horizon: i32 = 1;
  /** The latest run's squared errors: of its forecasts, of predicting only the next measurement, and of silence. */
  forecastError: f64 = 0;
  nextError: f64 = 0;
  silentError: f64 = 0;
  /** The sum of its squared innovations over their variances. */
  surprise: f64 = 0;
  measurements: i32 = 0;
  private readonly forecasts: Complexes;
  private readonly turns: Complexes;
  private offset: Complex = ZERO;

  constructor(
    private readonly sound: Sound,
    private readonly wander: Wander,
  ) {
    this.forecasts = complexes(wander.powers.length);
    this.turns = complexes(wander.powers.length);
  }

  /** Takes in the samples between the boundaries `from` and `to`. */
  run(filter: ModalFilter, from: i32, to: i32): void {
    const samples = this.sound.samples;
    const stride = this.stride;
    const step = to < from ? -stride : stride;
    const parts = complex(1, this.sound.real ? 0 : 1);
    this.measurements = (to - from) / step;
    this.forecastError = this.silentError = this.surprise = this.nextError = 0;
    for (let k = 0, first = from + min(step, 0); k < this.measurements; k++, first += step) {
      const isFresh = k % this.horizon == 0;
      let sum = ZERO;
      for (let n = first; n < first + stride; n++) sum = plus(sum, samples[n]);
      const mean = scaled(sum, 1 / <f64>stride);
      if (isFresh) filter.setStride(stride);
      filter.predict(first + 0.5 * (stride - 1), this.wander);
      if (isFresh) this.startForecast(filter, step);
      const centred = minus(mean, this.offset);
      this.forecastError += norm(f64x2.mul(minus(centred, this.nextForecast()), parts));
      this.silentError += norm(centred);
      this.nextError += norm(f64x2.mul(minus(minus(mean, filter.offset), filter.tone()), parts));
      this.surprise += filter.correct(mean, stride);
    }
  }

  /** Takes in each of those samples by itself, and writes the estimates if there is a `track`. */
  write(filter: ModalFilter, from: i32, to: i32, track: Track | null): void {
    const step = to < from ? -1 : 1;
    for (let k = 0, n = from + min(step, 0); k < abs(to - from); k++, n += step) {
      if (k % (this.horizon * this.stride) == 0) filter.setStride(1);
      filter.predict(n, this.wander);
      filter.correct(this.sound.samples[n], 1);
      if (!track) continue;
      filter.turnWaves();
      track.signal[n] = scaled(filter.tone(), this.sound.scale);
      if (track.frequency.length > 0) track.frequency[n] = wrapPhase(filter.speed(0)) / TWO_PI;
    }
  }

  private startForecast(filter: ModalFilter, step: i32): void {
    this.offset = filter.offset;
    for (let i = 0; i < filter.lines; i++) {
      this.forecasts[i] = times(filter.state[i], filter.waves[i]);
      this.turns[i] = i < filter.clocks ? phasor(filter.speed(i) * step) : times(this.turns[i - 1], this.turns[0]);
    }
  }

  private nextForecast(): Complex {
    const forecasts = this.forecasts;
    let sum = ZERO;
    for (let i = 0; i < forecasts.length; i++) {
      sum = plus(sum, forecasts[i]);
      forecasts[i] = times(forecasts[i], this.turns[i]);
    }
    return sum;
  }
}
