import encoded from '#built/realtime-wasm';
import { decodeWasm, loadFailure } from './wasm-loading.js';

let bytes: Uint8Array<ArrayBuffer> | undefined;
let compiled: Promise<WebAssembly.Module> | undefined;

/** The built DSP. Not for the worklet scope, which has no `atob` and is handed these bytes instead. */
export function wasmBytes(): Uint8Array<ArrayBuffer> {
  return (bytes ??= decodeWasm(encoded));
}

async function compile(): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(wasmBytes());
  } catch (cause) {
    compiled = undefined;
    throw loadFailure(cause);
  }
}

/** The built DSP, compiled once. */
export function wasmModule(): Promise<WebAssembly.Module> {
  return (compiled ??= compile());
}
