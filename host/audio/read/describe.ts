// The format and length of a file that a browser is to decode.
import { bigEndian, textAt } from './byte-reader.js';
import type { Description } from './description.js';
import { faultDetail } from './faults.js';

/** Where the description of an AIFF or CAF file is looked for. */
const HEAD_BYTES = 1 << 16;

/** AIFF and CAF, which only Safari decodes. */
function describeApple(head: Uint8Array, size: number): Description | undefined {
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  if (/^caff.{4}desc/s.test(textAt(head, 0, 12))) {
    const [packetBytes, packetFrames, channels, bits] = [36, 40, 44, 48].map((at) => view.getUint32(at));
    // Packets of no fixed size take at least about a bit a sample.
    const frames = packetBytes ? (size / packetBytes) * packetFrames : (8 * size) / channels;
    return { sampleRate: view.getFloat64(20), channels, bits, frames };
  }
  if (!/^FORM.{4}AIF/s.test(textAt(head, 0, 12))) return undefined;
  let at = 12;
  while (textAt(head, at, 4) !== 'COMM') at += 8 + 2 * Math.ceil(view.getUint32(at + 4) / 2);
  // The rate is an 80-bit float.
  const sampleRate = bigEndian(head, at + 18, 4) * 2 ** (view.getUint16(at + 16) - 16383 - 31);
  return {
    sampleRate,
    channels: view.getUint16(at + 8),
    frames: view.getUint32(at + 10),
    bits: view.getUint16(at + 14),
  };
}

/**
 * For a format that `openAudio` cannot decode. Resolves to undefined if the format is unknown, and rejects if the file
 * is damaged.
 */
export async function describeExternal(file: Blob, track?: number): Promise<Description | undefined> {
  try {
    const head = new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer());
    return describeApple(head, file.size) ?? (await (await import('./containers.js')).describeContainer(file, track));
  } catch (error) {
    if (faultDetail(error)) throw error;
    return undefined;
  }
}
