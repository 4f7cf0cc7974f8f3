import { withWeights } from '../../.config/weights.js';
import { instantiate } from '../../worklet/weights.js';
import { assemble } from './cached-assembly.js';

/**
 * Compiles an AssemblyScript entry under test/ with the flags of the shipped build, so that a test can
 * reach one DSP unit. Resolves to a function that makes fresh instances.
 */
export async function compileProbe(entry: string) {
  const module = await WebAssembly.compile(withWeights(await assemble(entry, 'realtime')));
  return () => {
    const exports = instantiate(module);
    const memory = exports.memory as WebAssembly.Memory;
    return {
      call: exports as Record<string, (...values: number[]) => number>,
      floats: (address: number, length: number) => new Float32Array(memory.buffer, address, length),
      doubles: (address: number, length: number) => new Float64Array(memory.buffer, address, length),
    };
  };
}
