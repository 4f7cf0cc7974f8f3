import { h } from '../../ui/dom.js';
import { InputMeter } from '../../ui/input-meter.js';
import { Gauge } from '../../ui/tuner/gauge.js';
import { ScreenLock } from '../../ui/tuner/screen-lock.js';
import { DEFAULT_SETTINGS, settingsStore } from '../../ui/tuner/settings.js';
import { steering } from '../../ui/tuner/steering.js';
import { Targets } from '../../ui/tuner/targets.js';
import type { Shell, View } from '../view.js';
import { PianoAims } from './aims.js';
import { Charts } from './charts.js';
import { Guide } from './guide.js';
import { partialFor } from './keys.js';
import { Listener } from './listener.js';
import './piano.css';
import { newPiano, type Piano } from './piano.js';
import { Shelf } from './shelf.js';
import { Strip } from './strip.js';

/** The Piano tab. Its note names, its band of being in tune and its strobe setting are the Tuner's. */
export function createView({ sources, report }: Shell): View {
  let settings = DEFAULT_SETTINGS;
  let aims = new PianoAims(newPiano(''), settings);
  let isDemo: boolean | undefined;
  let isNewPiano = true;
  const [gauge, input, charts, screen] = [new Gauge(), new InputMeter(), new Charts(), new ScreenLock()];
  const guide = new Guide((step) => {
    shelf.step = step;
    guide.show(shelf.piano, aims);
  });
  const strip = new Strip({
    onLock: (midi) => afterStroke(() => lock(midi)),
    onClear: (midi) => afterStroke(() => shelf.clear(midi)),
    onUndo: () => afterStroke(() => shelf.undo()),
  });
  const listener = new Listener(aims, (key) => {
    if (!guide.ignoresFile && (key.frequency || guide.measures)) shelf.record(key);
  });
  const shelf = new Shelf({ onLeave: leave, onEdit: () => listener.awaitStrike(), onChange: show, report });

  /** What is ringing belongs to the time before the action. */
  function afterStroke(action: () => void): void {
    listener.awaitStrike();
    action();
  }

  function leave(): void {
    listener.awaitStrike();
    // A file loops, so its strikes would come round again.
    guide.ignoresFile = sources.active && sources.kind === 'file';
    isNewPiano = true;
  }

  function lock(midi?: number): void {
    aims.locked = midi === undefined ? undefined : aims.target(midi);
    listener.aim(aims);
    strip.point(aims);
    guide.describe(aims, midi);
    if (!sources.active) gauge.show(aims);
  }

  function show(piano: Piano, movesTargets: boolean): void {
    const { step } = shelf;
    if (isNewPiano || step) guide.begin(piano, step);
    isNewPiano = false;
    if (movesTargets) {
      const locked = aims.locked?.midi;
      aims = new PianoAims(piano, settings);
      lock(locked);
    }
    guide.show(piano, aims);
    strip.show(piano, aims, shelf.canUndo);
    charts.show(piano, aims);
  }

  /** The demo must not be taken for the user's own piano. */
  function followSource(): void {
    if (isDemo !== (sources.kind === 'demo')) shelf.use((isDemo = sources.kind === 'demo'));
    if (sources.active || !guide.ignoresFile) return;
    listener.awaitStrike();
    guide.ignoresFile = false;
    guide.show(shelf.piano, aims);
  }

  return {
    element: h(
      'div',
      { class: 'stack piano' },
      h('div', { class: 'card bench' }, gauge, strip.element, guide.element, input.element),
      shelf.notices.element,
      charts.element,
      shelf.element,
    ),
    show() {
      settings = settingsStore().load() ?? DEFAULT_SETTINGS;
      gauge.strobeSetting = settings.strobe;
      isDemo = undefined;
      followSource();
      gauge.show(aims);
      sources.addEventListener('change', followSource);
    },
    start({ node }) {
      node.set(steering(new Targets({ ...settings, instrument: 'chromatic' })));
      listener.start(sources.kind !== 'microphone');
      screen.hold(true);
    },
    update(raw) {
      const { reading, heard } = listener.update(raw);
      const midi = (heard?.target ?? aims.locked)?.midi;
      gauge.show(aims, reading, heard, midi ? partialFor(midi) : 1);
      input.update(raw);
      strip.point(aims, midi);
      guide.describe(aims, midi);
    },
    stop() {
      screen.hold(false);
      listener.awaitStrike();
      listener.aim(aims);
      gauge.show(aims);
      input.update(undefined);
    },
    hide: () => sources.removeEventListener('change', followSource),
  };
}
