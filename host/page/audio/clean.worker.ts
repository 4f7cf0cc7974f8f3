/** Cleans one file. It asks for the audio a block at a time, so that no second copy of it is held. */
import type { ParameterChanges } from '../../../worklet/parameters.js';
import { denoised } from '../../audio/denoised.js';
import type { AudioFormat, Block } from '../../audio/format.js';
import { wavBlob } from './wav-blob.js';

/** The first message to the Worker. Each later one is the block that it asked for, or null at the end. */
export interface Job {
  format: AudioFormat;
  parameters: ParameterChanges;
}

export type Reply = { type: 'more' } | { type: 'done'; wav: Blob } | { type: 'failed'; cause: string };

const reply = (message: Reply): void => postMessage(message);
const receive = <Data>(): Promise<Data> => new Promise((resolve) => (onmessage = ({ data }) => resolve(data)));

async function* blocks(): AsyncIterable<Block> {
  for (;;) {
    reply({ type: 'more' });
    const block = await receive<Block | null>();
    if (!block) return;
    yield block;
  }
}

receive<Job>()
  .then(({ format, parameters }) => wavBlob(denoised(blocks(), format, parameters), format))
  .then(
    (wav) => reply({ type: 'done', wav }),
    (error: Error) => reply({ type: 'failed', cause: error.message }),
  );
