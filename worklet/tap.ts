/** A packet ends with where its samples start and where they stop. */
const TRAILER = 2;

/** Gathers the output as mono, to go out behind each reading in the same message. Nothing allocates after set-up. */
export class OutputTap {
  private readonly packet: Float64Array;
  private end: number;

  constructor(
    private readonly readingLength: number,
    capacity: number,
  ) {
    this.packet = new Float64Array(readingLength + capacity + TRAILER);
    this.end = readingLength;
  }

  add(stereo: readonly Float32Array[]): void {
    const { packet, end } = this;
    for (let i = 0; i < stereo[0].length; i++) packet[end + i] = (stereo[0][i] + stereo[1][i]) / 2;
    this.end += stereo[0].length;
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

export const tappedSamples = (packet: Float64Array): Float32Array =>
  new Float32Array(packet.subarray(...packet.subarray(-TRAILER)));
