/** One string of several that sound together. */
export interface StringReading {
  /** Its first partial in Hz; 0 if it is silent or cannot be told from the others. */
  frequency: number;
  /** One standard deviation of `frequency`, in cents; 0 with no frequency. */
  uncertainty: number;
}

/** The raw exports of dsp-as/strings.ts. An array is its address. */
interface Exports {
  memory: WebAssembly.Memory;
  reset(): void;
  allocate(length: number): number;
  read(samples: number, sampleRate: number, targets: number): number;
}

/** Owns one instance of the reader's WASM. It trusts its arguments. */
export class StringReader {
  private readonly wasm: Exports;

  constructor({ exports }: { exports: object }) {
    this.wasm = exports as Exports;
  }

  read(samples: ArrayLike<number>, sampleRate: number, targets: ArrayLike<number>): StringReading[] {
    const { wasm } = this;
    wasm.reset();
    const address = wasm.read(this.copyIn(samples), sampleRate, this.copyIn(targets));
    const results = new Float64Array(wasm.memory.buffer, address, 2 * targets.length);
    return Array.from(targets, (_, i) => ({ frequency: results[2 * i], uncertainty: results[2 * i + 1] }));
  }

  private copyIn(values: ArrayLike<number>): number {
    const address = this.wasm.allocate(values.length);
    new Float64Array(this.wasm.memory.buffer, address, values.length).set(values);
    return address;
  }
}
