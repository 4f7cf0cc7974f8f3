import fc from 'fast-check';
import { expect, test } from 'vitest';
import { watchListeners } from '../../../host/node/listeners.js';

const step = fc.record({
  action: fc.constantFrom('add', 'add', 'remove', 'abort', 'dispatch'),
  type: fc.constantFrom('reading', 'reading', 'other'),
  listener: fc.nat(1),
  capture: fc.boolean(),
  once: fc.boolean(),
  signal: fc.boolean(),
});

test('listener tracking agrees with whether an event would be delivered', () => {
  const property = fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
    const target = new EventTarget();
    const controller = new AbortController();
    let [hasListener, calls] = [false, 0];
    const listeners = [() => calls++, () => calls++];
    watchListeners(target, ['reading'], (now) => {
      expect(now).toBe(!hasListener);
      hasListener = now;
    });
    const dispatch = () => {
      const [said, before] = [hasListener, calls];
      target.dispatchEvent(new Event('reading'));
      expect(calls > before).toBe(said);
    };
    for (const { action, type, listener, capture, once, signal } of steps) {
      const options = { capture, once, ...(signal && { signal: controller.signal }) };
      if (action === 'add') target.addEventListener(type, listeners[listener], options);
      else if (action === 'remove') target.removeEventListener(type, listeners[listener], { capture });
      else if (action === 'abort') controller.abort();
      else dispatch();
    }
    dispatch();
    dispatch();
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
