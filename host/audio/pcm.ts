// Converts between interleaved WAV samples and blocks. Full scale is 2^(bits − 1) both ways, so a round trip is exact.
import { frameBytes, type AudioFormat, type Block, type SampleFormat } from './format.js';
import { companding } from './g711.js';

type ReadSample = (view: DataView, at: number) => number;
type WriteSample = (view: DataView, at: number, sample: number) => void;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function sampleReader({ encoding, bytes }: SampleFormat, little: boolean): ReadSample {
  if (encoding === 'float') {
    return bytes === 4 ? (view, at) => view.getFloat32(at, little) : (view, at) => view.getFloat64(at, little);
  }
  if (encoding !== 'integer') {
    const { levels } = companding(encoding);
    return (view, at) => levels[view.getUint8(at)];
  }
  if (bytes === 1) return (view, at) => (view.getUint8(at) - 128) / 2 ** 7;
  if (bytes === 2) return (view, at) => view.getInt16(at, little) / 2 ** 15;
  if (bytes === 4) return (view, at) => view.getInt32(at, little) / 2 ** 31;
  const [top, rest] = little ? [2, 0] : [0, 1];
  return (view, at) => ((view.getInt8(at + top) << 16) | view.getUint16(at + rest, little)) / 2 ** 23;
}

export function pcmDecoder(format: AudioFormat, little: boolean): (bytes: Uint8Array) => Block {
  const read = sampleReader(format.samples, little);
  const stride = frameBytes(format);
  return (bytes) => {
    const view = viewOf(bytes);
    return Array.from({ length: format.channels }, (_, channel) => {
      const samples = new Float32Array(Math.floor(bytes.length / stride));
      for (let i = 0, at = channel * format.samples.bytes; i < samples.length; i++, at += stride) {
        samples[i] = read(view, at);
      }
      return samples;
    });
  };
}

function sampleWriter({ encoding, bytes, bits }: SampleFormat): WriteSample {
  if (encoding === 'float') {
    return bytes === 4 ? (view, at, x) => view.setFloat32(at, x, true) : (view, at, x) => view.setFloat64(at, x, true);
  }
  if (encoding !== 'integer') {
    const { nearest } = companding(encoding);
    return (view, at, x) => view.setUint8(at, nearest(x));
  }
  const scale = 2 ** (bits - 1);
  const unused = 8 * bytes - bits;
  const whole = (x: number): number => Math.max(-scale, Math.min(scale - 1, Math.round(x * scale))) << unused;
  if (bytes === 1) return (view, at, x) => view.setUint8(at, whole(x) + 128);
  if (bytes === 2) return (view, at, x) => view.setInt16(at, whole(x), true);
  if (bytes === 4) return (view, at, x) => view.setInt32(at, whole(x), true);
  return (view, at, x) => {
    const value = whole(x);
    view.setUint16(at, value, true);
    view.setInt8(at + 2, value >> 16);
  };
}

export class PcmEncoder {
  /** How many samples were past full scale and had to be held at it. */
  clipped = 0;
  private readonly write: WriteSample;

  constructor(private readonly format: AudioFormat) {
    this.write = sampleWriter(format.samples);
  }

  encode(block: Block): Uint8Array<ArrayBuffer> {
    const { samples } = this.format;
    const stride = frameBytes(this.format);
    const limit = samples.encoding === 'float' ? Infinity : 1;
    const bytes = new Uint8Array(block[0].length * stride);
    const view = viewOf(bytes);
    block.forEach((channel, index) => {
      for (let i = 0, at = index * samples.bytes; i < channel.length; i++, at += stride) {
        if (Math.abs(channel[i]) > limit) this.clipped++;
        this.write(view, at, channel[i]);
      }
    });
    return bytes;
  }
}
