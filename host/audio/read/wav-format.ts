// The `fmt ` chunk.
import type { AudioFormat, SampleFormat } from '../format.js';
import { EXTENSIBLE_TAG, FORMAT_TAGS } from '../riff.js';
import { bigEndian, littleEndian } from './byte-reader.js';
import { ExternalFormatError, damaged, unsupported } from './faults.js';
import { checkChannels } from './source.js';

const WIDTHS = { integer: [1, 2, 3, 4], float: [4, 8], 'a-law': [1], 'mu-law': [1] };
const COMPRESSED: Record<number, string> = { 2: 'MS ADPCM', 0x11: 'IMA ADPCM', 0x31: 'GSM', 0x50: 'MP2', 0x55: 'MP3' };

const PLAIN_BYTES = 16;
const EXTENSIBLE_BYTES = 40;

export function parseFormat(body: Uint8Array, little: boolean): AudioFormat {
  const number = (at: number, bytes: number): number => (little ? littleEndian : bigEndian)(body, at, bytes);
  const extensible = body.length >= PLAIN_BYTES && number(0, 2) === EXTENSIBLE_TAG;
  if (body.length < (extensible ? EXTENSIBLE_BYTES : PLAIN_BYTES)) {
    throw damaged(`the format chunk has only ${body.length} bytes`);
  }
  // In RIFX, some writers swap the GUID's first four bytes, some its first two, and some none.
  const tag = extensible ? number(24, 2) || number(26, 2) : number(0, 2);
  const encoding = (Object.keys(FORMAT_TAGS) as SampleFormat['encoding'][]).find(
    (name) => FORMAT_TAGS[name] === tag || (extensible && !little && FORMAT_TAGS[name] << 8 === tag),
  );
  if (!encoding) throw new ExternalFormatError(`WAV with ${COMPRESSED[tag] ?? `0x${tag.toString(16)}`} encoding`);
  const [channels, sampleRate, blockAlign, declared] = [number(2, 2), number(4, 4), number(12, 2), number(14, 2)];
  checkChannels(channels);
  const bytes = Math.ceil(declared / 8);
  if (!WIDTHS[encoding].includes(bytes)) throw unsupported(`the header gives ${declared}-bit ${encoding} samples`);
  // Some recorders call 24 bits in four bytes "24-bit". Taken as 32-bit, they are written back as they came.
  const padded = encoding === 'integer' && bytes === 3 && blockAlign === 4 * channels;
  if (blockAlign !== channels * bytes && !padded) {
    throw damaged(`the header's block size of ${blockAlign} bytes does not fit ${channels} × ${declared} bits`);
  }
  const valid = (extensible && number(18, 2)) || declared;
  if (valid > 8 * (blockAlign / channels)) throw damaged(`the header gives ${valid} valid bits out of ${declared}`);
  return {
    sampleRate,
    channels,
    samples: padded ? { encoding, bytes: 4, bits: 32 } : { encoding, bytes, bits: valid },
    speakers: extensible ? number(20, 4) : undefined,
    original: little ? body.slice() : undefined,
  };
}
