import type { ParameterChanges } from '../../../worklet/parameters.js';
import { h } from '../../ui/dom.js';
import { ModeSuggestion } from '../../ui/mode-suggestion.js';
import type { Graph, Shell, View } from '../shell/view-api.js';
import { Controls } from './controls.js';
import './denoise.css';
import { Files } from './files.js';
import { Readouts } from './readouts.js';
import { Recorder } from './recorder.js';
import { Spectrogram } from './spectrogram.js';

export function createView(shell: Shell): View {
  const { sources } = shell;
  let running: Graph | undefined;
  let heard: unknown;
  const chooseDemo = (): void => sources.setDemo(controls.settings.mode === 'instrument' ? 'trumpet' : 'speech');
  const controls = new Controls((changes) => {
    apply(changes);
    files.queue.set(controls.settings);
    if (changes.mode) chooseDemo();
  });
  const files = new Files(sources, controls.settings);
  const before = new Spectrogram('Before');
  const after = new Spectrogram('After');
  const readouts = new Readouts();
  const suggestion = new ModeSuggestion('Music', () => controls.change({ mode: 'instrument' }));
  const recorder = new Recorder(shell, () => files.element.focus());
  const analysis = h(
    'div',
    { class: 'analysis' },
    h('section', { class: 'card spectrograms', 'aria-label': 'Spectrograms' }, before, after),
    readouts.element,
  );

  /** Only a live microphone may need a low delay. */
  function apply(changes: ParameterChanges): void {
    after.marksTurns = controls.settings.mode === 'speech';
    if (!running) return;
    running.node.set({ ...changes, latency: sources.kind === 'microphone' ? controls.settings.latency : 'studio' });
    readouts.showDelay(running.node.latencySamples, running.context.sampleRate);
  }

  /** Resets A/B, or the next source would sound unprocessed. */
  function resetComparison(): void {
    const { kind, demo, filePlayer } = sources;
    const source = kind && { demo: demo.sound, file: filePlayer?.file, microphone: kind }[kind];
    if (source === heard) return;
    heard = source;
    suggestion.reset();
    if (controls.settings.bypass) controls.change({ bypass: false });
  }

  function arrange(): void {
    resetComparison();
    apply({});
    analysis.hidden = !sources.kind;
    recorder.element.hidden = sources.kind !== 'microphone';
    const { kind } = sources;
    controls.offer({ compare: kind !== undefined, freeze: kind !== 'file', latency: kind === 'microphone' });
  }
  sources.addEventListener('change', arrange);
  arrange();

  return {
    element: h(
      'div',
      { class: 'stack denoise' },
      controls.main,
      suggestion.element,
      recorder.element,
      files.element,
      analysis,
      controls.more,
    ),
    show() {
      chooseDemo();
      addEventListener('keydown', controls.switchByKey);
    },
    start(graph) {
      running = graph;
      apply(controls.settings);
      before.listen(graph.input);
      after.listen(graph.node);
      recorder.attach(graph);
    },
    update(reading) {
      // The clock is read once, which keeps the two in step on a slow screen.
      const now = running?.context.currentTime ?? 0;
      before.show(reading, now);
      after.show(reading, now);
      readouts.show(reading);
      suggestion.update(reading, controls.settings);
      if (sources.kind === 'file') files.waveform.follow();
    },
    stop() {
      running = undefined;
      before.listen();
      after.listen();
      readouts.show();
      suggestion.reset();
      recorder.attach();
    },
    hide: () => removeEventListener('keydown', controls.switchByKey),
  };
}
