/** Files through the readers that the page shares with the command. They decode WAV and FLAC, and walk MP3 and Ogg. */
import type { Block } from '../../audio/format.js';
import { ByteReader } from '../../audio/read/byte-reader.js';
import { TruncatedError, type Warn } from '../../audio/read/faults.js';
import { openAudio } from '../../audio/read/open.js';
import type { Source } from '../../audio/read/source.js';
import { surveyAudio, type Survey } from '../../audio/read/survey.js';

const READ_BYTES = 1 << 20;

async function* bytesOf(file: Blob): AsyncIterator<Uint8Array> {
  for (let at = 0; at < file.size; at += READ_BYTES) {
    yield new Uint8Array(await file.slice(at, at + READ_BYTES).arrayBuffer());
  }
}

const readerOf = (file: Blob): ByteReader => new ByteReader(bytesOf(file), file.size);

export const openPcm = (file: Blob): Promise<Source> =>
  openAudio(readerOf(file), { warn: () => {}, takesAnyRate: true });

export const surveyFile = (file: Blob, warn: Warn, check: (soFar: Survey) => void): Promise<Survey> =>
  surveyAudio(readerOf(file), { warn, takesAnyRate: true }, check);

/** A file that breaks off gives the sound that it has, as it would in a player. The survey has already warned of that. */
export async function* pcmBlocks({ pieces }: Source): AsyncIterable<Block> {
  try {
    for await (const piece of pieces) yield piece.decode();
  } catch (error) {
    if (!(error instanceof TruncatedError)) throw error;
  }
}
