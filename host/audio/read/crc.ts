/** One step of a cyclic redundancy check that takes the top bit first and starts from zero, as FLAC and Ogg do. */
export type Crc = (crc: number, byte: number) => number;

/** The remainder is kept in the top bits of 32, so that one table serves any width. */
function crcOf(width: number, polynomial: number): Crc {
  const table = new Int32Array(256).map((_, byte) => {
    let remainder = byte << 24;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder < 0 ? polynomial << (32 - width) : 0);
    return remainder;
  });
  return (crc, byte) => (crc << 8) ^ table[(crc >>> 24) ^ byte];
}

export const crc8 = crcOf(8, 0x07);
export const crc16 = crcOf(16, 0x8005);
export const crc32 = crcOf(32, 0x04c11db7);
