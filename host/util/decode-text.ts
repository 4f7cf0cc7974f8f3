/** Enough bytes to tell UTF-16 from 8-bit text. */
const SNIFF_BYTES = 512;

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no byte-order mark, the zero half of each ASCII character gives it away.
  const start = bytes.subarray(0, SNIFF_BYTES);
  const [even, odd] = [0, 1].map((parity) => start.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  if (Math.abs(even - odd) <= start.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Reads UTF-16 and UTF-8, with or without a byte-order mark. Whatever is neither is taken as Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // An editor may leave UTF-8's mark on a file that it goes on to save as Latin-1.
    return new TextDecoder('latin1').decode(bytes).replace(/^ï»¿/, '');
  }
}
