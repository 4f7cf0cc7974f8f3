import { expect, test } from 'vitest';
import { RATE, scaled, snr } from '../../support/signals.js';
import { dialogue, expectSpoken } from '../../unit/speech/dialogue.js';
import { useLine } from './open-line.js';

const tab = useLine();

test('on stereo of opposite polarity, turns hold the voice', async () => {
  const turns = await tab.run(
    async (rig, { channels, sampleRate }) => {
      const { detectSpeech } = await rig.load('kalmonic/speech');
      const { graph, source } = await rig.stage({ kind: 'native', sampleRate, frames: channels[0].length });
      const turns = rig.collect(await detectSpeech(source(channels), { reduction: 0, sampleRate }), 'speechend');
      await graph.startRendering();
      await rig.until(() => turns.length >= 2);
      return turns;
    },
    { channels: [dialogue, scaled(dialogue, -1)], sampleRate: RATE },
  );
  expectSpoken(turns);
  for (const { time, samples } of turns) {
    expect(snr(samples, dialogue.subarray(Math.round(time * RATE)).subarray(0, samples.length))).toBeGreaterThan(60);
  }
});
