import { cents } from '../../support/signals.js';
import { mean, share } from '../common/stats.js';
import { RATE, toSamples } from '../common/stream.js';
import type { Trial } from './runner.js';

const vibratoCents = (time: number) => 50 * Math.sin(2 * Math.PI * 6 * time);

/** 6 Hz, +-50 cents. Readings over 150 cents from the centre count as lost, not as error. */
export async function scoreVibrato({ track }: Trial) {
  const readings = [];
  for (const centre of [110, 220, 440, 880]) {
    let phase = 0;
    const samples = new Float32Array(toSamples(2)).map((_, n) => {
      phase += (2 * Math.PI * centre * 2 ** (vibratoCents(n / RATE) / 1200)) / RATE;
      let sum = 0;
      for (let k = 1; k <= 8; k++) sum += (0.2 / k) * Math.sin(k * phase);
      return sum;
    });
    for (const { time, hz } of await track(samples, 'instrument')) {
      if (time >= 0.5 && time <= 1.9) readings.push({ time, offset: cents(hz, centre) });
    }
  }
  const isTracked = ({ offset }: { offset: number }) => Math.abs(offset) <= 150;
  const tracked = readings.filter(isTracked);
  const errorAt = (lagMs: number) =>
    Math.sqrt(mean(tracked.map((r) => (r.offset - vibratoCents(r.time - lagMs / 1000)) ** 2)));
  let lagMs = tracked.length ? 0 : NaN;
  for (let ms = -10; ms <= 120; ms += 0.25) if (errorAt(ms) < errorAt(lagMs)) lagMs = ms;
  return { tracked: share(readings, isTracked), rms: errorAt(0), lagMs, rmsAtLag: errorAt(lagMs) };
}
