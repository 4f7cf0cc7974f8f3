import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventQueue } from '../../../worklet/wam/event-queue.js';

test('events come out by time and then by arrival, and late ones at once', () => {
  const time = fc.oneof(fc.integer({ min: -5, max: 40 }), fc.constantFrom(undefined, NaN));
  const property = fc.property(fc.array(fc.array(time)), (batches) => {
    const queue = new EventQueue(1);
    let waiting: { id: number; frame: number }[] = [];
    let id = 0;
    batches.forEach((times, block) => {
      const now = 4 * block;
      for (const time of times) {
        queue.add({ type: 'wam-info', time, data: { instanceId: '' } }, ++id, now);
        waiting.push({ id, frame: time! > now ? time! : now });
      }
      waiting.sort((a, b) => a.frame - b.frame);
      for (const due of waiting.filter(({ frame }) => frame < now + 4))
        expect(queue.takeBefore(now + 4)).toMatchObject(due);
      expect(queue.takeBefore(now + 4)).toBeUndefined();
      waiting = waiting.filter(({ frame }) => frame >= now + 4);
    });
    expect(queue.clear()).toEqual(waiting.map(({ id }) => id));
    expect(queue.takeBefore(Infinity)).toBeUndefined();
  });
  fc.assert(property, { seed: 1 });
});
