import { h } from '../../ui/dom.js';
import type { Graph, Shell, View } from '../view.js';
import { Controls } from './controls.js';
import './denoise.css';
import { FileCleaner } from './file-cleaner.js';
import { Readouts } from './readouts.js';
import { Recorder } from './recorder.js';
import { Spectrogram } from './spectrogram.js';

const INVITATION = 'Press Start and speak, drop an audio file on the page, or try the demo.';

export function createView(shell: Shell): View {
  let running: Graph | undefined;
  const controls = new Controls((changes) => {
    running?.node.set(changes);
    cleaner.refresh();
  });
  const before = new Spectrogram('Before');
  const after = new Spectrogram('After');
  const invitation = h('p', { class: 'card invitation' }, INVITATION);
  const readouts = new Readouts();
  const recorder = new Recorder(shell, () => controls.change({ bypass: false }));
  const cleaner = new FileCleaner(shell, () => controls.settings);

  return {
    element: h(
      'div',
      { class: 'stack denoise' },
      controls.main,
      cleaner.element,
      h(
        'div',
        { class: 'analysis' },
        h('section', { class: 'card spectrograms', 'aria-label': 'Spectrograms' }, before, after, invitation),
        readouts.element,
      ),
      recorder.element,
      controls.more,
    ),
    start(graph) {
      running = graph;
      invitation.remove();
      graph.node.set(controls.settings);
      before.listen(graph.input);
      after.listen(graph.node);
      readouts.showDelay(graph.node.latencySamples, graph.context.sampleRate);
      recorder.attach(graph);
    },
    update(reading) {
      before.show(reading);
      after.show(reading);
      readouts.show(reading);
    },
    stop() {
      running = undefined;
      before.listen();
      after.listen();
      readouts.show();
      recorder.attach();
    },
    open: (file) => cleaner.open(file),
    hide() {
      recorder.pause();
      cleaner.pause();
    },
  };
}
