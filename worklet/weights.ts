/** The networks' weights travel in custom sections of the WASM binary, so a page that only tunes can leave one off. */

/** In the order of `Network` in dsp-as/network/weights.ts. */
export const NETWORKS = ['note', 'voice'] as const;

export const sectionName = (network: (typeof NETWORKS)[number]): string => `${network}-weights`;

interface Exports {
  memory: WebAssembly.Memory;
  /** A binary that runs no network lacks it. */
  reserveWeights?(network: number, bytes: number): number;
}

/** Instantiates a real-time binary, and copies the weights that it carries into its memory. */
export function instantiate(module: WebAssembly.Module): WebAssembly.Exports {
  const { exports } = new WebAssembly.Instance(module);
  const { memory, reserveWeights } = exports as unknown as Exports;
  NETWORKS.forEach((network, index) => {
    const [weights] = WebAssembly.Module.customSections(module, sectionName(network));
    if (!weights || !reserveWeights) return;
    // Reserving may grow the memory, which replaces its buffer.
    const address = reserveWeights(index, weights.byteLength);
    new Uint8Array(memory.buffer).set(new Uint8Array(weights), address);
  });
  return exports;
}
