// The networks' weights are not compiled in. worklet/weights.ts copies each file of them here before `start`.

export enum Network {
  Note,
  Voice,
}

/** A file starts with the SHA-256 of the checkpoint that it was exported from. */
const HEADER_BYTES: i32 = 32;

const addresses = new StaticArray<usize>(2);

/** Returns where the network's file is to be copied. */
export function reserveWeights(network: Network, bytes: i32): usize {
  return (addresses[network] = heap.alloc(bytes));
}

/** Hands out a network's weights layer by layer, in place. training/export.py writes them in this order. */
export class Weights {
  constructor(private next: usize) {}

  static of(network: Network): Weights {
    return new Weights(addresses[network] + HEADER_BYTES);
  }

  takeBytes(count: i32): usize {
    this.next += count;
    return this.next - count;
  }

  takeFloats(count: i32): usize {
    return this.takeBytes(count << 2);
  }
}
