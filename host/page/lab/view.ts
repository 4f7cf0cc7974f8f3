import { h, setText } from '../../ui/dom.js';
import type { Clip, Shell, View } from '../shell/view-api.js';
import { Controls } from './controls.js';
import './lab.css';
import { Results } from './results.js';
import { Runner } from './runner.js';

const CAPTURE_SECONDS = 2;

export function createView(shell: Shell): View {
  let clip: Clip | undefined;
  let capturing = false;
  const results = new Results();
  const controls = new Controls(run, capture);
  const lacksClip = (): boolean => controls.input === 'capture' && !clip;
  const runner = new Runner((reply, isLatest) => {
    if (lacksClip()) return;
    results.setBusy(!isLatest);
    if ('outcome' in reply) results.show(reply.outcome);
    else results.say(reply.failure);
  });

  function run(): void {
    results.setBusy(!lacksClip());
    if (lacksClip()) results.say('Press Capture to record two seconds.');
    else runner.run({ ...controls.settings, clip: controls.input === 'capture' ? clip : undefined });
  }

  async function capture(): Promise<void> {
    if (capturing) return;
    capturing = true;
    setText(controls.captureButton, 'Listening…');
    try {
      clip = await shell.capture(CAPTURE_SECONDS);
      run();
    } catch (error) {
      shell.report((error as Error).message);
    } finally {
      capturing = false;
      setText(controls.captureButton, 'Capture');
    }
  }

  results.say('Running…');
  run();
  return { element: h('div', { class: 'stack lab' }, controls.element, results.element) };
}
