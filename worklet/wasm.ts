import encoded from '#built/realtime-wasm';

let bytes: Uint8Array<ArrayBuffer> | undefined;
let compiled: Promise<WebAssembly.Module> | undefined;

/** The built DSP. Not for the worklet scope, which has no `atob` and is handed these bytes instead. */
export function wasmBytes(): Uint8Array<ArrayBuffer> {
  return (bytes ??= Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0)));
}

async function compile(): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(wasmBytes());
  } catch (cause) {
    compiled = undefined;
    throw new Error(
      `Kalmonic's WebAssembly failed to load. It needs SIMD support, and 'wasm-unsafe-eval' under a CSP. ${String(cause)}`,
      { cause },
    );
  }
}

/** The built DSP, compiled once. */
export function wasmModule(): Promise<WebAssembly.Module> {
  return (compiled ??= compile());
}
