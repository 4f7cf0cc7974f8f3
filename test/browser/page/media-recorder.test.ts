// MediaRecorder records in real time, and leaves gaps on a busy machine.
import { expect, test } from 'vitest';
import { snr } from '../../support/signals.js';
import { workspace } from '../../unit/cli/command.js';
import { HAS_FFMPEG, ON_CLOCK, tools } from '../../unit/cli/ffmpeg.js';
import { usePage } from './harness.js';

const visit = usePage();

test.runIf(HAS_FFMPEG)("the command reads MediaRecorder's video, and puts the sound back where it was", async () => {
  const page = await visit({ viewport: { width: 600, height: 400 } });
  await page.getByText('More settings').click();
  const recorded = await page.evaluate(async () => {
    const context = new AudioContext({ sampleRate: 48000 });
    const [oscillator, destination] = [context.createOscillator(), context.createMediaStreamDestination()];
    oscillator.connect(destination);
    oscillator.start();
    const canvas = document.createElement('canvas');
    setInterval(() => canvas.getContext('2d')!.fillRect(0, 0, 99 * Math.random(), 9), 40);
    const recorder = new MediaRecorder(
      new MediaStream([...canvas.captureStream().getTracks(), ...destination.stream.getTracks()]),
    );
    const parts: Blob[] = [];
    recorder.ondataavailable = ({ data }) => parts.push(data) === 8 && recorder.stop();
    recorder.start(200);
    await new Promise((done) => (recorder.onstop = done));
    return new Uint8Array(await new Blob(parts).arrayBuffer());
  });
  const { run, folder } = workspace({ 'in.webm': recorded });
  expect(await run(['denoise', 'in.webm', 'out.webm', '--bypass'])).toMatchObject({ status: 0, stderr: '' });
  const [[before], [after]] = ['in.webm', 'out.webm'].map((name) => tools(folder).decoded(name, 1, ON_CLOCK));
  expect(after.length).toBe(before.length);
  expect(snr(after, before)).toBeGreaterThan(15);
});
