import core from '#built/realtime-wasm';
import voice from '#built/voice-wasm';
import { wasmLoader } from './wasm-loading.js';

/** The built DSP, with every mode. */
export const loadWasm = wasmLoader(core, voice);

export const wasmModule = async (): Promise<WebAssembly.Module> => (await loadWasm()).module;
