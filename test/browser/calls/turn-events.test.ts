import { expect, test } from 'vitest';
import { talk } from '../../unit/denoise/sounds.js';
import { useLine } from './open-line.js';

const tab = useLine();

test('an adapter tracks no pitch for turn events, and starts to for a listener to readings', async () => {
  const result = await tab.run(async (rig, voice) => {
    const { createTwilioProcessor } = await rig.load('kalmonic/calls');
    const { looped, context } = await rig.load('/line.js');
    const packets = [];
    window.AudioWorkletNode = class extends AudioWorkletNode {
      constructor(...args: ConstructorParameters<typeof AudioWorkletNode>) {
        super(...args);
        this.port.addEventListener('message', ({ data }) => data instanceof Float64Array && packets.push(data));
      }
    };
    const adapter = createTwilioProcessor({ context });
    const starts = rig.collect(adapter, 'speechstart');
    await adapter.createProcessedStream(new MediaStream([looped(voice)]));
    await rig.until(() => starts.length > 0 && packets.length > 150);
    // The tracker runs on for a second after a node starts. A packet's second number is the frequency.
    const pitched = packets.slice(75).filter((packet) => packet[1] > 0).length;
    const readings = rig.collect(adapter, 'reading');
    await rig.until(() => readings.some(({ frequency }) => frequency > 0));
    return { pitched };
  }, talk(2));
  expect(result).toEqual({ pitched: 0 });
});
