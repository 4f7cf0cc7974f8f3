import { readFileSync } from 'node:fs';
import { NETWORKS, sectionName } from '../worklet/weights.js';

const CUSTOM_SECTION_ID = 0;

/** As WebAssembly writes a length: unsigned LEB128. */
const lengthOf = (count: number): number[] =>
  count < 0x80 ? [count] : [0x80 | (count & 0x7f), ...lengthOf(count >> 7)];

/** A network's weights as a custom section, which can be appended to any binary. */
export function weightsSection(network: (typeof NETWORKS)[number]): Uint8Array {
  const name = Buffer.from(sectionName(network));
  const weights = readFileSync(`dsp-as/network/${network}-weights.bin`);
  const content = Buffer.concat([Buffer.from(lengthOf(name.length)), name, weights]);
  return Buffer.concat([Buffer.from([CUSTOM_SECTION_ID, ...lengthOf(content.length)]), content]);
}

export const withWeights = (
  binary: Uint8Array,
  networks: readonly (typeof NETWORKS)[number][] = NETWORKS,
): Uint8Array<ArrayBuffer> => new Uint8Array(Buffer.concat([binary, ...networks.map(weightsSection)]));
