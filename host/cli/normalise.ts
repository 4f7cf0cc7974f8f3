// `--loudness`: one gain for the whole recording, and a limiter for the peaks that it would take past the ceiling.
import { fstatSync } from 'node:fs';
import { FLOAT_SAMPLES, frameBytes, type AudioFormat, type Block } from '../audio/format.js';
import { limited } from '../audio/limiter.js';
import { LoudnessMeter } from '../audio/loudness.js';
import { PcmEncoder, pcmDecoder } from '../audio/pcm.js';
import { PEAK_DELAY_FRAMES, TruePeaks } from '../audio/true-peak.js';
import { spool } from './cleanup.js';
import { bytesOf } from './file-bytes.js';
import { openInput } from './input.js';
import type { Writer } from './writer.js';

const CEILING_DBTP = -1;
/** Meters interpolate differently, and a lossy encoder moves the peaks. */
const MARGIN_DB = { meter: 0.15, lossy: 0.7 };
const TOLERANCE_LU = 0.05;
const LOSSY_TOLERANCE_LU = 0.15;
/** A larger loudness error gives a warning. */
const PROMISED_LU = 0.3;
/** Pushing harder into the limiter gains little but distortion. */
const MAX_DRIVE_DB = 24;
const MAX_PASSES = 8;
const MAX_ENCODINGS = 4;
const READ_FRAMES = 1 << 13;

const fromDb = (db: number): number => 10 ** (db / 20);

/** The loudness, and the true peak if it comes near the ceiling. */
async function measure(
  blocks: AsyncIterable<Block>,
  format: AudioFormat,
  peaks?: TruePeaks,
): Promise<{ lufs: number; peakDb: number }> {
  const meter = new LoudnessMeter(format);
  let peak = 0;
  const watch = (block: Block): void => peaks?.of(block).forEach((value) => (peak = Math.max(peak, value)));
  for await (const block of blocks) {
    meter.add(block);
    watch(block);
  }
  watch(Array.from({ length: format.channels }, () => new Float32Array(PEAK_DELAY_FRAMES)));
  return { lufs: meter.integrated(), peakDb: 20 * Math.log10(peak) };
}

/** The gain at which `loudnessAt` is `target`, by the secant method. Limiting makes it rise ever more slowly. */
async function findGain(
  loudnessAt: (gainDb: number) => Promise<number>,
  target: number,
  plainDb: number,
): Promise<[gainDb: number, lufs: number]> {
  let [gainDb, lufs, slope] = [plainDb, await loudnessAt(plainDb), 1];
  for (let pass = 1; pass < MAX_PASSES && Math.abs(target - lufs) > TOLERANCE_LU; pass++) {
    const nextDb = Math.min(plainDb + MAX_DRIVE_DB, gainDb + (target - lufs) / slope);
    if (nextDb === gainDb) break;
    const next = await loudnessAt(nextDb);
    slope = Math.min(1, Math.max(0.05, (next - lufs) / (nextDb - gainDb)));
    [gainDb, lufs] = [nextDb, next];
  }
  return [gainDb, lufs];
}

export interface Normalised {
  clipped: number;
  /** NaN if the sound is silent or too short to have a loudness. */
  lufs: number;
  warnings: string[];
}

/** Keeps `blocks` in a scratch file in `folder`, and writes them at `target` LUFS. `progress` counts passes over them. */
export async function writeNormalised(
  blocks: AsyncIterable<Block>,
  target: number,
  writer: Writer,
  folder: string | undefined,
  progress: (passes: number) => void,
): Promise<Normalised> {
  const format = { ...writer.format, samples: FLOAT_SAMPLES };
  const meter = new LoudnessMeter(format);
  async function* measured(): AsyncIterable<Uint8Array> {
    const encoder = new PcmEncoder(format);
    for await (const block of blocks) {
      meter.add(block);
      yield encoder.encode(block);
    }
  }
  const { file } = await spool(measured(), folder);
  const { size } = fstatSync(file);
  let readBytes = 0;
  async function* kept(): AsyncIterable<Block> {
    const decode = pcmDecoder(format, true);
    for await (const bytes of bytesOf(file, true, READ_FRAMES * frameBytes(format))) {
      progress((readBytes += bytes.length) / size);
      yield decode(bytes);
    }
  }

  let ceilingDb = CEILING_DBTP - (writer.lossyDraft ? MARGIN_DB.lossy : MARGIN_DB.meter);
  const at = (gainDb: number): AsyncIterable<Block> => limited(kept(), format, fromDb(gainDb), fromDb(ceilingDb));
  if (Number.isNaN(meter.integrated())) {
    const warnings = ['its level is left as it was: loudness takes 0.4 s of sound over -70 LUFS to measure'];
    return { clipped: await writer.write(at(0)), lufs: NaN, warnings };
  }

  for (let count = 1, aim = target; ; count++) {
    const loudnessAt = async (gainDb: number): Promise<number> => (await measure(at(gainDb), format)).lufs;
    const [gainDb, planned] = await findGain(loudnessAt, aim, aim - meter.integrated());
    const clipped = await writer.write(at(gainDb));
    // A lossy file is measured as it decodes, and written again if it misses.
    const draft = writer.lossyDraft ? await openInput(writer.lossyDraft, { warn: () => {} }) : undefined;
    const { lufs, peakDb } = draft
      ? await measure(draft.blocks, draft.format, new TruePeaks(fromDb(ceilingDb)))
      : { lufs: planned, peakDb: ceilingDb };
    const overDb = peakDb - (CEILING_DBTP - MARGIN_DB.meter);
    if (count === MAX_ENCODINGS || (overDb <= 0 && Math.abs(lufs - planned + aim - target) <= LOSSY_TOLERANCE_LU)) {
      const warnings = [
        ...(Math.abs(lufs - target) > PROMISED_LU ? [`its peaks keep it from reaching ${target} LUFS`] : []),
        ...(peakDb > CEILING_DBTP ? [`its encoder takes a peak to ${peakDb.toFixed(1)} dBTP`] : []),
      ];
      return { clipped, lufs, warnings };
    }
    if (overDb > 0) ceilingDb -= overDb + count * MARGIN_DB.meter;
    aim = target + planned - lufs;
  }
}
