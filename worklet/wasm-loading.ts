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
