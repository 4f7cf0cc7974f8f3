import { read } from 'node:fs';
import { promisify } from 'node:util';

const READ_BYTES = 1 << 16;

/** An open file's bytes, from its start if it is `seekable`. They are read on demand, and a signal is heard between. */
export async function* bytesOf(file: number, seekable = true, step = READ_BYTES): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const buffer = new Uint8Array(step);
    const { bytesRead } = await promisify(read)(file, buffer, 0, step, seekable ? position : null);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
