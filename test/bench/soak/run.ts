import { latencyIn } from '../../../worklet/core.js';
import { peakOf } from '../../support/signals.js';
import { createCore, type Mode } from '../common/kalmonic.js';
import { RATE } from '../common/stream.js';
import { EXAM_SECONDS, examine, TOLERANCES, type Scores } from './exam.js';
import { pivots } from './health.js';
import { programme } from './programme.js';

/** The output's peak may be this many times the largest input so far. */
const MOST_GAIN = 4;

/** Runs one engine for `seconds`, checking it every second. `faults` is empty if all is well. */
export async function soak(module: WebAssembly.Module, mode: Mode, seconds: number) {
  const core = await createCore(RATE, { mode }, 1, module);
  const latency = latencyIn({ mode, latency: 'low' }, core.delays);
  const first = examine(core, latency);
  const least = { nhe: 1, hum: 1 };
  const faults = new Set<string>();
  let inputPeak = 1;
  for (const input of programme(seconds - 2 * EXAM_SECONDS)) {
    const output = new Float32Array(input.length);
    for (let at = 0; at < input.length; at += RATE) {
      core.process([input], [output], at, at + RATE);
      if (!core.report().every(Number.isFinite)) faults.add('a reading was not finite');
      const { nhe, hum } = pivots(core);
      least.nhe = Math.min(least.nhe, nhe);
      least.hum = Math.min(least.hum, hum);
    }
    inputPeak = Math.max(inputPeak, peakOf(input));
    if (!(peakOf(output) <= MOST_GAIN * inputPeak)) faults.add('the output was not bounded');
  }
  const last = examine(core, latency);
  if (least.nhe <= 0) faults.add("the NHE's covariance was not positive definite");
  if (least.hum <= 0) faults.add("the hum clock's covariance was not positive definite");
  for (const name of Object.keys(TOLERANCES) as (keyof Scores)[]) {
    if (!(Math.abs(last[name] - first[name]) <= TOLERANCES[name])) faults.add(`"${name}" changed`);
  }
  return { first, last, least, faults: [...faults] };
}
