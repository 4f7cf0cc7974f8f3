// The built engine as a system under test.
import { Core } from '../../../worklet/core.js';
import { DEFAULTS, type ParameterChanges } from '../../../worklet/parameters.js';
import { withChanges } from '../../../worklet/validation.js';
import { wasmModule } from '../../../worklet/wasm.js';

export const MODES = ['speech', 'instrument', 'tuner'] as const;
export type Mode = (typeof MODES)[number];

export type Variant = ParameterChanges;

function parseValue(text: string): string | number | boolean {
  if (text === 'true' || text === 'false') return text === 'true';
  return text !== '' && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Reads `kalmonic` or `kalmonic:comb=constant-q,reduction=20`. Any other name gives undefined. */
export function parseVariant(name: string): Variant | undefined {
  const match = /^kalmonic(?::(.+))?$/.exec(name);
  if (!match) return undefined;
  const pairs = match[1]?.split(',').map((pair) => pair.split('=')) ?? [];
  return Object.fromEntries(pairs.map(([key, value = '']) => [key, parseValue(value)]));
}

/** What the worklet runs on, with default settings but for `variant`. `module` replaces the built WASM. */
export async function createCore(sampleRate: number, variant: Variant, channels = 1, module?: WebAssembly.Module) {
  return new Core(module ?? (await wasmModule()), sampleRate, channels, withChanges(DEFAULTS, variant));
}
