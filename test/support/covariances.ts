// The engine, with a view of its Kalman covariances for the soak. Each function takes the chain's address.
import { Chain } from '../../dsp-as/chain/chain';
import { HumCanceller } from '../../dsp-as/hum/canceller';
import { MainsClock } from '../../dsp-as/hum/clock';
import { HumTracker } from '../../dsp-as/hum/tracker';

export * from '../../dsp-as/realtime';

export function nheSize(chain: Chain): i32 {
  return chain.pitch.estimator.nhe.covariance.size;
}

export function nheEntry(chain: Chain, row: i32, column: i32, imaginary: bool): f64 {
  const covariance = chain.pitch.estimator.nhe.covariance;
  return (imaginary ? covariance.im : covariance.re)[row * covariance.stride + column];
}

export function clockEntry(chain: Chain, row: i32, column: i32): f64 {
  const tracker = load<usize>(changetype<usize>(chain.frontEnd.hum), offsetof<HumCanceller>('tracker'));
  const clock = load<usize>(tracker, offsetof<HumTracker>('clock'));
  return changetype<StaticArray<f64>>(load<usize>(clock, offsetof<MainsClock>('p')))[3 * row + column];
}
