/** A packet ends with where its samples start and where they stop. */
const TRAILER = 2;

/** Gathers the output as interleaved stereo, to go out behind each reading in the same message. Nothing allocates after set-up. */
export class OutputTap {
  private readonly packet: Float64Array;
  private end: number;

  constructor(
    private readonly readingLength: number,
    capacity: number,
  ) {
    this.packet = new Float64Array(readingLength + 2 * capacity + TRAILER);
    this.end = readingLength;
  }

  add(stereo: readonly Float32Array[]): void {
    const { packet, end } = this;
    for (let i = 0; i < stereo[0].length; i++) {
      packet[end + 2 * i] = stereo[0][i];
      packet[end + 2 * i + 1] = stereo[1][i];
    }
    this.end += 2 * stereo[0].length;
  }

  /** The reading, with the samples since the last one. The array is reused. */
  pack(reading: Float64Array): Float64Array {
    const { packet, readingLength } = this;
    packet.set(reading);
    packet[packet.length - 2] = readingLength;
    packet[packet.length - 1] = this.end;
    this.end = readingLength;
    return packet;
  }
}

/** A packet's left and right channel. */
export function tappedSamples(packet: Float64Array): Float32Array[] {
  const [start, end] = packet.subarray(-TRAILER);
  return [0, 1].map((channel) => new Float32Array((end - start) / 2).map((_, i) => packet[start + 2 * i + channel]));
}
