import { extname } from 'node:path';
import { denoised } from '../audio/denoised.js';
import { frameBytes, type AudioFormat } from '../audio/format.js';
import { PcmEncoder } from '../audio/pcm.js';
import { packChunks } from '../audio/riff.js';
import { wavHeader } from '../audio/wav-header.js';
import type { Job } from './arguments.js';
import { UsageError } from './failure.js';
import { openInput } from './input.js';
import { openOutput } from './output.js';
import { showProgress, warn } from './terminal.js';

const OTHER_FORMATS =
  /^\.(aac|ac3|aif[fc]?|amr|ape|au|caf|flac|m4[ab]|mk[av]|mov|mp[234]|og[ag]|opus|w64|webm|wma|wv)$/i;

function checkOutputName(path: string): void {
  if (path === '-' && process.stdout.isTTY) throw new UsageError('OUT is "-", but standard output is a terminal');
  const extension = extname(path);
  if (OTHER_FORMATS.test(extension)) {
    throw new UsageError(
      `cannot write ${path}: only WAV is written. Name it .wav, or encode it: kalmonic denoise IN - | ffmpeg -i - OUT${extension}`,
    );
  }
}

const asFloat = (format: AudioFormat): AudioFormat => ({
  ...format,
  samples: { encoding: 'float', bytes: 4, bits: 32 },
  original: undefined,
});

/** `kalmonic denoise IN OUT` */
export async function denoise({ paths: [inPath, outPath], parameters, options }: Job): Promise<void> {
  checkOutputName(outPath);
  const input = await openInput(inPath, Boolean(options['allow-truncated']), warn);
  const output = openOutput(outPath, input.identity);
  const format = options.float ? asFloat(input.format) : input.format;
  const header = wavHeader(format, input.chunks.splice(0), input.frames);
  const encoder = new PcmEncoder(format);
  let frames = 0;
  let hasStarted = false;
  for await (const block of denoised(input.blocks, format, parameters)) {
    // Waiting for audio keeps a file that has none from sending a header down a pipe.
    if (!hasStarted) await output.write(header(input.frames));
    hasStarted = true;
    await output.write(encoder.encode(block));
    frames += block[0].length;
    if (!options.quiet) showProgress(frames / format.sampleRate, input.share());
  }

  const trailer = packChunks(input.chunks);
  const padding = Buffer.alloc((frames * frameBytes(format)) % 2);
  if (output.rewriteStart(header(frames, trailer.length))) {
    await output.write(Buffer.concat([padding, trailer]));
  } else {
    // Where the header gave no length, a reader would take anything more for audio.
    if (input.frames !== undefined && padding.length > 0) await output.write(padding);
    if (trailer.length > 0) warn('metadata that follows the audio cannot go down a pipe, and is left out');
  }
  output.commit();
  if (encoder.clipped > 0) warn(`${encoder.clipped} samples went past full scale and were clipped; --float keeps them`);
}
