import { read } from 'node:fs';
import { open } from 'node:fs/promises';
import { promisify } from 'node:util';
import type { FileBytes } from '../audio/read/stated-size.js';

const READ_BYTES = 1 << 16;

/**
 * An open file's bytes, from its start if it is `seekable`. They are read on demand, and signals are handled between
 * reads.
 */
export async function* bytesOf(file: number, seekable = true, step = READ_BYTES): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const buffer = new Uint8Array(step);
    const { bytesRead } = await promisify(read)(file, buffer, 0, step, seekable ? position : null);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Opens a file for as long as `use` takes. */
export async function withFileBytes<T>(path: string, use: (file: FileBytes) => Promise<T>): Promise<T> {
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    return await use({
      size,
      async read(at, length) {
        const bytes = new Uint8Array(length);
        return bytes.subarray(0, at < size ? (await handle.read(bytes, 0, length, at)).bytesRead : 0);
      },
    });
  } finally {
    await handle.close();
  }
}
