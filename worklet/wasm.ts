import encoded from '#built/realtime-wasm';
import { decodeWasm, loadFailure } from './wasm-loading.js';

let bytes = new Uint8Array();
let compiled: Promise<WebAssembly.Module> | undefined;

/** The built DSP, once `wasmModule` has resolved. The worklet scope cannot unpack it, and is handed these bytes. */
export function wasmBytes(): Uint8Array<ArrayBuffer> {
  return bytes;
}

async function compile(): Promise<WebAssembly.Module> {
  try {
    bytes = await decodeWasm(encoded);
    return await WebAssembly.compile(bytes);
  } catch (cause) {
    compiled = undefined;
    throw loadFailure(cause);
  }
}

/** The built DSP, compiled once. */
export function wasmModule(): Promise<WebAssembly.Module> {
  return (compiled ??= compile());
}
