import encoded from '#built/offline-wasm';
import { instantiate, type Instance } from 'as-bind/dist/as-bind.cjs.js';
import { decodeWasm, loadFailure } from '../../worklet/wasm-loading.js';
import { registerConverters } from './converters.js';
import { DivergenceError, type Complex } from './signals.js';

/** WASM memory never shrinks, so an instance that has grown past this is discarded. */
const MAX_KEPT_BYTES = 32 * 2 ** 20;

export type Argument = number | boolean | Float64Array | Complex;

let instance: Instance | undefined;
let queue: Promise<unknown> = Promise.resolve();

async function load(): Promise<Instance> {
  registerConverters();
  try {
    return await instantiate(await decodeWasm(encoded), {});
  } catch (cause) {
    throw loadFailure(cause);
  }
}

/** Calls an export of dsp-as/offline.ts. Calls take turns on one instance, which is dropped if one of them traps. */
export function call<Result>(name: string, ...values: Argument[]): Promise<Result> {
  const result = queue.then(async () => {
    const current = instance ?? (await load());
    instance = undefined;
    const returned = current.exports[name](...values);
    current.exports.__collect();
    if (current.exports.memory.buffer.byteLength <= MAX_KEPT_BYTES) instance = current;
    return returned as Result;
  });
  const forget = (): void => undefined;
  queue = result.then(forget, forget);
  return result;
}

const arraysOf = (value: Complex | Float64Array | number): Float64Array[] => {
  if (typeof value === 'number') return [Float64Array.of(value)];
  return value instanceof Float64Array ? [value] : [value.re, value.im];
};

/** Returns a filter's result if all of it is finite. A filter marks the sample where it diverged with NaN. */
export function converged<Result extends { signal: Complex | Float64Array }>(
  estimator: string,
  result: Result,
): Result {
  const unusable = (value: number): boolean => !Number.isFinite(value);
  const [samples] = arraysOf(result.signal);
  const sample = samples.findIndex(unusable);
  if (sample >= 0) throw new DivergenceError(estimator, sample);
  const arrays = Object.values(result).flatMap(arraysOf);
  if (arrays.some((array) => array.some(unusable))) throw new DivergenceError(estimator, samples.length - 1);
  return result;
}
