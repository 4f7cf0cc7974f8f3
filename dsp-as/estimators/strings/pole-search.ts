// Decomposes a spectrum into damped sinusoids, strongest first. Each new one is fitted jointly with its neighbours,
// and is kept only if it reduces the residual significantly and stays resolved from them.

import { Complex, Complexes, ONE, complex, divided, exponential, minus, norm, plus, re } from '../../math/complex';
import { scaled, times, timesJ } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { FIRST_BIN, HannSpectrum } from './hann-spectrum';
import { MAX_BINS, MAX_POLES, PoleFit, lineShape } from './pole-fit';

/** A bin must have this many times the noise's power. Noise alone does that in one bin of 20,000. */
export const DETECTION_RATIO: f64 = 10;
/** A peak 30 dB under a neighbouring line is ignored, since that line's uneven decay could cause it. */
const MASKING_RATIO: f64 = 1e-3;
const NEIGHBOUR_BINS: i32 = 4;
/** The fit takes in this many bins beyond its outermost poles, and a line is subtracted this far out. */
const MARGIN_BINS: i32 = 4;
const SKIRT_BINS: i32 = 24;
/** Closer poles describe the envelope of one partial rather than two partials. */
const RESOLVED_BINS: f64 = 0.6;
/** So do poles that cancel each other: together they may have this many times the energy of what they fit. */
const MAX_CANCELLATION: f64 = 2;
const START_DAMPING: f64 = 0.2;
/** Each pass finds the lines that those of the last one hid. */
const PASSES: i32 = 3;

/** 1 − e^(j2πu), the factor that the window's end puts on a spectrum. It is the same in every whole bin. */
function truncation(u: Complex): Complex {
  return minus(ONE, exponential(scaled(timesJ(u), TWO_PI)));
}

export class Pole {
  /** Summed over its bins. */
  readonly energy: f64;

  constructor(
    /** The frequency, plus j times the damping, in bins. */
    readonly position: Complex,
    readonly amplitude: Complex,
  ) {
    const centre = <i32>nearest(re(position));
    let energy: f64 = 0;
    for (let m = centre - MARGIN_BINS; m <= centre + MARGIN_BINS; m++) energy += norm(lineShape(m, position));
    this.energy = energy * norm(amplitude);
  }

  get bin(): f64 {
    return re(this.position);
  }

  at(bin: i32): Complex {
    return times(this.amplitude, lineShape(bin, this.position));
  }

  /** Its spectrum between the bins too. */
  interpolated(bin: f64): Complex {
    const shape = times(this.amplitude, lineShape(bin, this.position));
    return times(shape, divided(truncation(minus(this.position, complex(bin))), truncation(this.position)));
  }
}

class Peak {
  constructor(
    readonly bin: i32,
    readonly power: f64,
  ) {}
}

export class PoleSearch {
  readonly poles: Pole[] = [];
  /** The spectrum minus the fitted poles. */
  readonly residual: Complexes;
  private readonly fit: PoleFit = new PoleFit();

  constructor(private readonly spectrum: HannSpectrum) {
    this.residual = spectrum.bins.slice<Complexes>();
  }

  run(): void {
    for (let pass = 0; pass < PASSES; pass++) {
      const peaks: Peak[] = [];
      for (let m = FIRST_BIN + MARGIN_BINS; m < this.residual.length - MARGIN_BINS; m++) {
        if (this.isPeak(m)) peaks.push(new Peak(m, norm(this.residual[m])));
      }
      peaks.sort((a, b) => <i32>Math.sign(b.power - a.power));
      for (let i = 0; i < peaks.length; i++) if (this.isPeak(peaks[i].bin)) this.tryPole(peaks[i].bin);
    }
    this.poles.sort((a, b) => <i32>Math.sign(a.bin - b.bin));
  }

  private isPeak(bin: i32): bool {
    const power = norm(this.residual[bin]);
    if (power <= DETECTION_RATIO * this.spectrum.noise[bin]) return false;
    for (let m = bin - NEIGHBOUR_BINS; m <= bin + NEIGHBOUR_BINS; m++) {
      if (power < MASKING_RATIO * this.spectrum.power[m]) return false;
    }
    return power >= norm(this.residual[bin - 1]) && power >= norm(this.residual[bin + 1]);
  }

  private tryPole(bin: i32): void {
    const fit = this.fit;
    const near: Pole[] = [];
    for (let i = 0; i < this.poles.length; i++) {
      if (abs(this.poles[i].bin - bin) <= NEIGHBOUR_BINS) near.push(this.poles[i]);
    }
    if (near.length >= MAX_POLES) return;
    let low = bin;
    let high = bin;
    for (let i = 0; i < near.length; i++) {
      fit.poles[i] = near[i].position;
      low = min(low, <i32>floor(near[i].bin));
      high = max(high, <i32>ceil(near[i].bin));
    }
    fit.poles[near.length] = complex(bin, START_DAMPING);
    const first = max(FIRST_BIN, low - MARGIN_BINS);
    const length = min(MAX_BINS, min(this.residual.length, high + MARGIN_BINS + 1) - first);
    for (let n = 0; n < length; n++) {
      fit.data[n] = this.residual[first + n];
      for (let i = 0; i < near.length; i++) fit.data[n] = plus(fit.data[n], near[i].at(first + n));
    }
    fit.refine(near.length + 1, first, length);
    const found: Pole[] = [];
    for (let i = 0; i <= near.length; i++) found.push(new Pole(fit.poles[i], fit.amplitudes[i]));
    if (!areResolved(found, first, length) || !this.explainsMore(found, first, length)) return;
    for (let i = 0; i < near.length; i++) {
      this.mix(near[i], 1);
      this.poles[this.poles.indexOf(near[i])] = found[i];
    }
    this.poles.push(found[near.length]);
    for (let i = 0; i < found.length; i++) this.mix(found[i], -1);
  }

  private explainsMore(found: Pole[], first: i32, length: i32): bool {
    let gain: f64 = 0;
    let excess: f64 = 0;
    for (let n = 0; n < length; n++) {
      let left = this.fit.data[n];
      excess -= MAX_CANCELLATION * norm(left);
      for (let i = 0; i < found.length; i++) left = minus(left, found[i].at(first + n));
      gain += norm(this.residual[first + n]) - norm(left);
    }
    for (let i = 0; i < found.length; i++) excess += found[i].energy;
    return excess < 0 && gain > DETECTION_RATIO * this.spectrum.noise[first + length / 2];
  }

  private mix(pole: Pole, sign: f64): void {
    const centre = <i32>pole.bin;
    for (let m = max(FIRST_BIN, centre - SKIRT_BINS); m < min(this.residual.length, centre + SKIRT_BINS); m++) {
      this.residual[m] = plus(this.residual[m], scaled(pole.at(m), sign));
    }
  }
}

function areResolved(poles: Pole[], first: i32, length: i32): bool {
  for (let i = 0; i < poles.length; i++) {
    if (!(poles[i].bin > first + 1 && poles[i].bin < first + length - 2)) return false;
    for (let j = 0; j < i; j++) if (abs(poles[i].bin - poles[j].bin) < RESOLVED_BINS) return false;
  }
  return true;
}
