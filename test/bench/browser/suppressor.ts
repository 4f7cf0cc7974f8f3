// Plays a folder of WAV files to Chromium's own `noiseSuppression` as its microphone, and saves what comes out, aligned.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { driveChromium } from '../../support/browsers.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { serve } from '../../support/serve.js';
import { joined } from '../../support/signals.js';
import { RATE } from '../common/stream.js';
import { readWav, saveSignal, writeWav } from '../common/wav.js';
import { crossCorrelation } from '../speech/metrics.js';
import { resample } from '../speech/resample.js';

/** How far a clip may lie from where the one before says, in samples. */
const SLACK = RATE / 2;

/** Runs in the page. Gives 16-bit samples in base64. */
const capture = (seconds: number) => `(async () => {
  const audio = { noiseSuppression: true, echoCancellation: false, autoGainControl: false };
  const [track] = (await navigator.mediaDevices.getUserMedia({ audio })).getAudioTracks();
  const parts = [];
  let [rate, frames] = [0, 0];
  for await (const data of new MediaStreamTrackProcessor({ track, maxBufferSize: 10000 }).readable) {
    const part = new Float32Array(data.numberOfFrames);
    data.copyTo(part, { planeIndex: 0, format: 'f32-planar' });
    parts.push(Int16Array.from(part, (sample) => 32767 * sample));
    [rate, frames] = [data.sampleRate, frames + part.length];
    data.close();
    if (frames > ${seconds} * rate) break;
  }
  return { rate, base64: new Uint8Array(await new Blob(parts).arrayBuffer()).toBase64() };
})()`;

async function throughChromium(sound: Float32Array): Promise<Float32Array> {
  const scratch = mkdtempSync(join(tmpdir(), 'kalmonic-'));
  writeWav(join(scratch, 'in.wav'), RATE, sound);
  const server = await serve({ folders: { '/': 'dist/page' } });
  const driver = await driveChromium(fakeMicrophone(`${join(scratch, 'in.wav')}%noloop`));
  try {
    await driver.goto(server.url);
    const { rate, base64 } = (await driver.evaluate(capture(sound.length / RATE + 2))) as Record<string, never>;
    const integers = new Int16Array(new Uint8Array(Buffer.from(base64, 'base64')).buffer);
    return resample(
      Float32Array.from(integers, (sample) => sample / 32767),
      rate,
      RATE,
    );
  } finally {
    await Promise.all([driver.close(), server.close()]);
    rmSync(scratch, { recursive: true });
  }
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Usage: npx tsx test/bench/browser/suppressor.ts DIR, where DIR/input holds the files');
const names = readdirSync(join(folder, 'input'));
const clips = names.map((name) => readWav(join(folder, 'input', name)).samples);
// It adapts slowly, so each clip is played twice and the second is kept.
const heard = joined(new Float32Array(SLACK), await throughChromium(joined(...clips.flatMap((clip) => [clip, clip]))));
let at = SLACK;
clips.forEach((clip, index) => {
  const from = at + clip.length - SLACK;
  const likeness = crossCorrelation(clip, heard.subarray(from, from + clip.length + 2 * SLACK), 2 * SLACK);
  const start = from + likeness.reduce((best, value, lag) => (value > likeness[best] ? lag : best), 0);
  saveSignal(folder, 'chromium', parse(names[index]).name, heard.subarray(start, start + clip.length));
  at = start + clip.length;
});
