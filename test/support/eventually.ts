import { expect } from 'vitest';

/** An assertion that waits for a page to get there. */
export const eventually = <Value>(read: () => Value | Promise<Value>) => expect.poll(read, { timeout: 60_000 });
