// Packs a reading in the order that worklet/reading.ts unpacks it.
import { MAX_HARMONICS } from '../pitch/pitch';
import { Chain } from './chain';

const FIELDS: i32 = 14;
export const REPORT_LENGTH: i32 = FIELDS + 2 * MAX_HARMONICS;

/** −120 dBFS, the lowest level that is reported. */
const LOWEST_POWER: f64 = 1e-12;

function level(power: f64): f64 {
  return power > LOWEST_POWER ? (10 / Math.LN10) * Math.log(power) : -120;
}

export function report(chain: Chain, packed: StaticArray<f64>): void {
  const tracker = chain.pitch;
  const pitch = tracker.pitch;
  const denoising = chain.mixer.needsDenoiser();
  const harmonics = pitch.frequency > 0 ? tracker.estimator.partials.count : 0;
  let at = 0;
  packed[at++] = (chain.hops * chain.hop) / chain.sampleRate;
  packed[at++] = pitch.frequency;
  packed[at++] = pitch.confidence;
  packed[at++] = pitch.uncertaintyCents;
  packed[at++] = pitch.inharmonicity;
  packed[at++] = harmonics > 0 ? tracker.phaseOf(0) : 0;
  packed[at++] = level(chain.inputMeter.power);
  packed[at++] = level(chain.outputMeter.power);
  packed[at++] = level(<f64>chain.inputMeter.peak * chain.inputMeter.peak);
  packed[at++] = level(<f64>chain.outputMeter.peak * chain.outputMeter.peak);
  packed[at++] = level(denoising ? chain.denoiser.noise.power : 0);
  packed[at++] = denoising ? chain.denoiser.speechProbability : 0;
  packed[at++] = chain.frontEnd.hum.frequency;
  packed[at++] = harmonics;
  for (let m = 0; m < harmonics; m++) {
    packed[at++] = level(tracker.estimator.inputPower(m));
    packed[at++] = tracker.phaseOf(m);
  }
}
