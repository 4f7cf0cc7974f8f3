// What the real-time and the offline WASM have in common when they load.

/** The bytes of a binary that the build embedded as base64. */
export function decodeWasm(encoded: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
}

export function loadFailure(cause: unknown): Error {
  return new Error(
    `Kalmonic's WebAssembly failed to load. It needs SIMD support, and 'wasm-unsafe-eval' under a CSP. ${String(cause)}`,
    { cause },
  );
}
