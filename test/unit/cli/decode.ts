import { ByteReader } from '../../../host/audio/read/byte-reader.js';
import { openAudio } from '../../../host/audio/read/open.js';
import { DECODERS } from '../../../host/cli/decoders.js';
import { joined, largestDifference } from '../../support/signals.js';

/** Opens bytes as the command line would if a pipe delivered them `step` at a time. */
export function openBytes(file: Uint8Array, warn: (message: string) => void, step = 1 << 16) {
  function* parts() {
    for (let at = 0; at < file.length; at += step) yield file.subarray(at, at + step);
  }
  return openAudio(new ByteReader(parts()), { warn, decoders: DECODERS });
}

export async function decode(file: Uint8Array, step?: number) {
  const warnings: string[] = [];
  const { format, chunks, tags, pieces } = await openBytes(file, (message) => warnings.push(message), step);
  const blocks: Float32Array[][] = [];
  for await (const piece of pieces) blocks.push(await piece.decode());
  const channels = Array.from({ length: format.channels }, (_, c) => joined(...blocks.map((block) => block[c])));
  return { format, chunks, tags, channels, warnings };
}

/** The greatest difference between two sets of channels, which is infinite if their shapes differ. */
export function distance(found: Float32Array[], wanted: Float32Array[]) {
  if (found.length !== wanted.length || found[0].length !== wanted[0].length) return Infinity;
  return Math.max(...found.map((samples, c) => largestDifference(samples, wanted[c])));
}
