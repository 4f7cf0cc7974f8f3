import { frameBytes, type AudioFormat, type Chunk } from '../audio/format.js';
import { PcmEncoder } from '../audio/pcm.js';
import { packChunks } from '../audio/riff.js';
import { wavHeader } from '../audio/wav-header.js';
import { listed } from './failure.js';
import { readTags } from './ffmpeg/probe.js';
import type { Input } from './input.js';
import type { Output } from './output.js';
import { wavTags } from './wav-tags.js';
import type { Writer } from './writer.js';

export async function wavWriter(input: Input, format: AudioFormat, output: Output): Promise<Writer> {
  const tags = input.media ? await readTags(input.media) : input.tags;
  const warnings: string[] = [];

  async function tagChunks(): Promise<Chunk[]> {
    if (!tags) return [];
    const { chunks, missing, inId3Alone } = await wavTags(tags, input.seconds);
    if (missing.length > 0) warnings.push(`it cannot hold ${listed(missing)}`);
    if (inId3Alone.length > 0) {
      warnings.push(`only programs that read its ID3 chunk will show ${listed(inId3Alone.map((name) => `"${name}"`))}`);
    }
    return chunks;
  }

  return {
    format,
    async write(blocks) {
      const encoder = new PcmEncoder(format);
      const header = wavHeader(format, [...(await tagChunks()), ...input.chunks.splice(0)], input.frames);
      const opening = header(input.frames);
      let frames = 0;
      for await (const block of blocks) {
        // Waiting for audio keeps a file that has none from sending a header down a pipe.
        if (frames === 0 && block[0].length > 0) await output.write(opening);
        await output.write(encoder.encode(block));
        frames += block[0].length;
      }

      const trailer = packChunks(input.chunks);
      const padding = Buffer.alloc((frames * frameBytes(format)) % 2);
      const final = header(frames, trailer.length);
      if (final.length !== opening.length)
        throw new Error(`${input.name}: it holds gigabytes more than its header gives`);
      if (output.rewriteStart(final)) {
        await output.write(Buffer.concat([padding, trailer]));
      } else {
        // Where the header gave no length, a reader would take anything more for audio.
        if (input.frames !== undefined && padding.length > 0) await output.write(padding);
        if (trailer.length > 0) warnings.push('metadata that follows the audio cannot go down a pipe, and is left out');
        if ((input.frames ?? frames) !== frames) warnings.push("its header has the input's wrong length");
      }
      return encoder.clipped;
    },
    finish: async () => warnings,
  };
}
