// The weighted least-squares estimate that λ-RLS computes recursively.
// Gouraud, Auger and Guglielmi, "Recursive Estimation of Signals in an Autoregressive Noise", equations 8 and 9.

import { Complex, Complexes, complexes, conj, minus, norm, plus, scaled, times } from '../../math/complex';
import { Columns, Svd, columnsOf } from '../../math/svd';
import { ArModel } from './ar-model';

/** sum ← forgetting·sum + rowᴴ·value */
function accumulate(sum: Complexes, forgetting: f64, row: Complexes, value: Complex): void {
  for (let i = 0; i < row.length; i++) sum[i] = plus(scaled(sum[i], forgetting), times(conj(row[i]), value));
}

/** normal ← forgetting·normal + rowᴴ·row */
function addRow(normal: Columns, forgetting: f64, row: Complexes): void {
  for (let j = 0; j < row.length; j++) accumulate(normal[j], forgetting, row, row[j]);
}

/** Sets the model's unknowns from its samples `from` up to `to`. Returns the residual energy. */
export function fitBatch(model: ArModel, from: i32, to: i32, forgetting: f64): f64 {
  const size = model.unknowns.length;
  const normal = columnsOf(size, size);
  const projection = complexes(size);
  for (let n = from + model.order; n < to; n++) {
    model.regress(n);
    addRow(normal, forgetting, model.row);
    accumulate(projection, forgetting, model.row, model.signal[n]);
  }
  const solution = new Svd(normal).solve(projection, size);
  for (let i = 0; i < size; i++) model.unknowns[i] = solution[i];
  let residual: f64 = 0;
  for (let n = from + model.order; n < to; n++) {
    model.regress(n);
    residual += norm(minus(model.signal[n], model.prediction()));
  }
  return residual;
}

/** The model's sinusoids at every sample, times `scale`. */
export function synthesise(model: ArModel, scale: f64): Complexes {
  const signal = complexes(model.signal.length);
  const sinusoids = new ArModel(signal, model.frequencies, 0);
  for (let k = 0; k < model.frequencies.length; k++) sinusoids.unknowns[k] = scaled(model.amplitude(k), -scale);
  for (let n = 0; n < signal.length; n++) {
    sinusoids.regress(n);
    signal[n] = sinusoids.prediction();
  }
  return signal;
}
