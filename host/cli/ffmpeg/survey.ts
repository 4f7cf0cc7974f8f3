// A first decoding pass through ffmpeg, which finds the length and any damage before processing starts.
import { createInterface } from 'node:readline';
import { damaged } from '../../audio/read/faults.js';
import { Gaps } from '../../audio/read/gaps.js';
import { isCutShort } from '../../audio/read/stated-size.js';
import { withFileBytes } from '../file-bytes.js';
import { hasPicture, isLossless, type Media } from './probe.js';
import { inputArguments, launch, plainLine } from './run.js';

/** Containers whose header gives the exact length of the sound. */
const COUNTED = ['aiff', 'wav', 'au', 'wv', 'tta'];
const COUNT_TOLERANCE_SECONDS = 0.1;
const CUT_SHORT = /partial file|ended prematurely|truncat/i;
/** AC-3's decoder says this of any short packet, which only in a bare stream must be the last. */
const BARE_CUT_SHORT = { containers: ['ac3', 'eac3'], message: /incomplete frame/ };
/** A stray byte or two after the last sample, as Wave64's padding leaves. */
const HARMLESS = /Invalid PCM packet/;

/**
 * The arguments that decode the chosen sound alone. Decoders look at checksums only when asked to. What their
 * errors mean is judged here, not by ffmpeg's share of bad packets.
 */
export const soundArguments = ({ path, audio }: Media): string[] => [
  ...['-guess_layout_max', '0', '-err_detect', 'crccheck', ...inputArguments(path)],
  ...['-max_error_rate', '1', '-map', `0:${audio?.index}`, '-map_metadata', '-1', '-map_chapters', '-1'],
];

export interface SoundSurvey {
  /** With its gaps filled. */
  readonly seconds: number;
  readonly isCut: boolean;
  /** The least jump in its timestamps that is a gap. */
  readonly gapSeconds: number;
  readonly warnings: string[];
}

/** Adds up the frames of a `framecrc` listing, whose columns are stream, dts, pts, duration, size and checksum. */
async function measure(listing: NodeJS.ReadableStream, gaps: Gaps): Promise<number> {
  let [tickSeconds, seconds] = [0, 0];
  let start: number | undefined;
  for await (const line of createInterface({ input: listing })) {
    const timeBase = /^#tb 0: (\d+)\/(\d+)/.exec(line);
    if (timeBase) tickSeconds = Number(timeBase[1]) / Number(timeBase[2]);
    if (!line.startsWith('0,')) continue;
    const [, , time, duration] = line.split(',').map((ticks) => Number(ticks) * tickSeconds);
    const jump = time - (start ??= time) - seconds;
    seconds += duration + (gaps.add(seconds, jump) ? jump : 0);
  }
  return seconds;
}

function isCut({ container, seconds: stated = 0 }: Media, seconds: number, log: string[]): boolean {
  if (COUNTED.includes(container) && seconds < stated - COUNT_TOLERANCE_SECONDS) return true;
  const says = (pattern: RegExp): boolean => log.some((line) => pattern.test(plainLine(line)));
  return says(CUT_SHORT) || (BARE_CUT_SHORT.containers.includes(container) && says(BARE_CUT_SHORT.message));
}

/** Rejects if the sound is damaged past use. */
export async function surveySound(media: Media): Promise<SoundSurvey> {
  const { audio, others } = media;
  const gaps = new Gaps(hasPicture(media));
  const { stdin, stdout, ended } = launch('ffmpeg', [...soundArguments(media), '-f', 'framecrc', 'pipe:1']);
  stdin.end();
  const seconds = await measure(stdout, gaps);
  const isFrom = (line: string, codec?: string): boolean => line.startsWith(`[${codec} `);
  const isOwn = (line: string): boolean => isFrom(line, audio?.codec_name);
  // Opening a video also decodes some of its picture. Those errors are ignored.
  const log = (await ended).filter((line) => isOwn(line) || !others.some((other) => isFrom(line, other.codec_name)));
  const found = { seconds, gapSeconds: gaps.leastSeconds, warnings: gaps.warning ? [gaps.warning] : [] };
  if (isCut(media, seconds, log) || (await withFileBytes(media.path, isCutShort))) return { ...found, isCut: true };
  if (log.length > 0 && !log.some((line) => HARMLESS.test(line))) {
    // A lossy decoder conceals a bad packet. A lossless one gives a burst of noise, or nothing.
    const fault = audio && isLossless(audio) && log.find(isOwn);
    if (fault) throw damaged(`its sound fails its check; ffmpeg says: ${plainLine(fault)}`);
    found.warnings.push(`some of its sound may be damaged or missing; ffmpeg says: ${plainLine(log[0])}`);
  }
  return { ...found, isCut: false };
}
