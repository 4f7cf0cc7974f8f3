// What the real-time and the offline WASM have in common when they load.

/** The bytes of a binary that the build embedded, gzipped and in base64. */
export async function decodeWasm(encoded: string): Promise<Uint8Array<ArrayBuffer>> {
  const packed = new Blob([Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0))]);
  return new Uint8Array(await new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer());
}

export function loadFailure(cause: unknown): Error {
  return new Error(
    `Kalmonic's WebAssembly failed to load. It needs SIMD support, and 'wasm-unsafe-eval' under a CSP. ${String(cause)}`,
    { cause },
  );
}

export interface Wasm {
  module: WebAssembly.Module;
  /** The worklet scope cannot unpack the binary, and is handed these. */
  bytes: Uint8Array<ArrayBuffer>;
}

/** Returns a function that compiles, once, the binary that these embedded parts make when joined. */
export function wasmLoader(...parts: string[]): () => Promise<Wasm> {
  let loading: Promise<Wasm> | undefined;
  const load = async (): Promise<Wasm> => {
    try {
      const bytes = new Uint8Array(await new Blob(await Promise.all(parts.map(decodeWasm))).arrayBuffer());
      return { module: await WebAssembly.compile(bytes), bytes };
    } catch (cause) {
      loading = undefined;
      throw loadFailure(cause);
    }
  };
  return () => (loading ??= load());
}
