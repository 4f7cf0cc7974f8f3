import { withWeights } from '../../../.config/weights.js';
import type { Core } from '../../../worklet/core.js';
import { assemble } from '../../support/cached-assembly.js';

type Entry = (row: number, column: number) => number;

/** What test/support/covariances.ts adds to the engine's exports, and the chain's address. */
interface Inspection {
  chain: WebAssembly.Global;
  nheSize(chain: number): number;
  nheEntry(chain: number, row: number, column: number, imaginary: number): number;
  clockEntry(chain: number, row: number, column: number): number;
}

const CLOCK_STATES = 3;

/**
 * The least pivot in the Cholesky factorisation of a symmetric matrix scaled to a unit diagonal: 1 if its states are
 * independent, and above 0 only if it is finite and positive definite. A state with no variance yet is left out.
 */
export function leastPivot(size: number, entry: Entry): number {
  const states = Array.from({ length: size }, (_, i) => i).filter((i) => entry(i, i) !== 0);
  const matrix = states.map((i) => states.map((j) => entry(i, j) / Math.sqrt(Math.abs(entry(i, i) * entry(j, j)))));
  let least = 1;
  for (const [k, pivotRow] of matrix.entries()) {
    least = Math.min(least, pivotRow[k]);
    if (!(least > 0)) return Number.isNaN(least) ? -Infinity : least;
    for (const row of matrix.slice(k + 1)) {
      for (let j = k + 1; j < row.length; j++) row[j] -= (row[k] * pivotRow[j]) / pivotRow[k];
    }
  }
  return least;
}

/** The engine, built so that its covariances can be read. */
export async function inspectableModule(): Promise<WebAssembly.Module> {
  const binary = await assemble('test/support/covariances.ts', 'realtime', ['./test/bench/soak/export-chain.js']);
  return WebAssembly.compile(withWeights(binary));
}

/** The least pivots of the NHE's covariance and the hum clock's, in a core made from `inspectableModule`. */
export function pivots(core: Core): { nhe: number; hum: number } {
  const { chain, nheSize, nheEntry, clockEntry } = core.wasm as unknown as Inspection;
  // A Hermitian A + jB is positive definite exactly when the real [A −B; B A] is.
  const asReal: Entry = (i, j) => {
    const sign = j % 2 > i % 2 ? -1 : 1;
    return sign * nheEntry(chain.value, i >> 1, j >> 1, (i + j) % 2);
  };
  return {
    nhe: leastPivot(2 * nheSize(chain.value), asReal),
    hum: leastPivot(CLOCK_STATES, (i, j) => clockEntry(chain.value, i, j)),
  };
}
