import { decodeText } from '../../util/decode-text.js';
import { MAX_SCALA_BYTES, NOT_A_SCALE, parseScala } from '../../music/scala.js';
import type { Scale } from '../../music/temperaments.js';

/** The format takes any first line as the description, so a column of numbers can pass for a scale. */
const ONLY_NUMBERS = /^[-+\d\s.,/]*$/;

/** Reads a file that the player chose. It also refuses what the format allows but nobody means to tune to. */
export async function readScaleFile(file: File): Promise<Scale> {
  if (/\.kbm$/i.test(file.name)) throw new Error(`It is ${NOT_A_SCALE}`);
  // One byte over the limit is enough to have a huge file refused.
  const bytes = new Uint8Array(await file.slice(0, MAX_SCALA_BYTES + 1).arrayBuffer());
  const scale = parseScala(bytes);
  if (scale.description !== '' && ONLY_NUMBERS.test(decodeText(bytes))) {
    throw new Error('It is only a list of numbers, where a Scala file begins with a description or a comment');
  }
  if (scale.cents.length === 0) throw new Error('Its scale has no notes');
  return scale;
}
