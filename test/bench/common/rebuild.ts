// Builds of the engine that only the benchmark uses.
import { assemble } from '../../../.config/assemble.js';
import { withWeights } from '../../../.config/weights.js';

type Binaryen = typeof import('assemblyscript/binaryen').default;
type Module = InstanceType<Binaryen['Module']>;

/** The optimiser that AssemblyScript itself uses. */
export async function loadBinaryen(): Promise<Binaryen> {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  return binaryen;
}

/** Lets `change` work on a binary, or replace it with a module of its own, and optimises the result. */
export async function rebuild(binary: Uint8Array, change: (module: Module, binaryen: Binaryen) => Module) {
  const binaryen = await loadBinaryen();
  const original = binaryen.readBinary(binary);
  const features = binaryen.Features;
  const enabled =
    features.SIMD128 |
    features.BulkMemory |
    features.BulkMemoryOpt |
    features.MutableGlobals |
    features.NontrappingFPToInt |
    features.SignExt;
  original.setFeatures(enabled);
  const module = change(original, binaryen);
  module.setFeatures(enabled);
  if (!module.validate()) throw new Error('The rebuilt engine is not valid WebAssembly');
  module.optimize();
  return new Uint8Array(module.emitBinary());
}

/** An entry compiled with its names, and with nothing inlined yet. */
export const withNames = async (entry: string) =>
  withWeights(await assemble(entry, 'realtime', ['--debug', '--optimizeLevel', '0']));
