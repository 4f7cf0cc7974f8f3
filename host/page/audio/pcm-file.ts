/** Files through the readers that the page shares with the command. They decode WAV and FLAC, and walk MP3 and Ogg. */
import type { Block } from '../../audio/format.js';
import { ByteReader } from '../../audio/read/byte-reader.js';
import { TruncatedError, type Warn } from '../../audio/read/faults.js';
import { openAudio } from '../../audio/read/open.js';
import type { Piece, Source } from '../../audio/read/source.js';

const READ_BYTES = 1 << 20;

async function* bytesOf(file: Blob): AsyncIterator<Uint8Array> {
  for (let at = 0; at < file.size; at += READ_BYTES) {
    yield new Uint8Array(await file.slice(at, at + READ_BYTES).arrayBuffer());
  }
}

export const openPcm = (file: Blob, warn: Warn = () => {}): Promise<Source> =>
  openAudio(new ByteReader(bytesOf(file), file.size), { warn, takesAnyRate: true });

/** A file that breaks off gives the sound that it has, as it would in a player. */
export async function* piecesOf({ pieces }: Source): AsyncIterable<Piece> {
  try {
    yield* pieces;
  } catch (error) {
    if (!(error instanceof TruncatedError)) throw error;
  }
}

export async function* pcmBlocks(source: Source): AsyncIterable<Block> {
  for await (const piece of piecesOf(source)) yield piece.decode();
}
