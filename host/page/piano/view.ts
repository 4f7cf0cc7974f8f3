import { tunerPortOf } from '../../node/tuner-port.js';
import { h, setText } from '../../ui/dom.js';
import { InputMeter } from '../../ui/input-meter.js';
import { Gauge } from '../../ui/tuner/gauge.js';
import { ScreenLock } from '../../ui/tuner/screen-lock.js';
import { DEFAULT_SETTINGS, settingsStore } from '../../ui/tuner/settings.js';
import { steering } from '../../ui/tuner/steering.js';
import { linkStrokes } from '../../ui/tuner/strum/link.js';
import { Targets, type Target } from '../../ui/tuner/targets.js';
import type { Shell, View } from '../view.js';
import { PianoAims } from './aims.js';
import { Charts } from './charts.js';
import { Guide } from './guide.js';
import { partialFor } from './keys.js';
import { Listener, type Rejection } from './listener.js';
import './piano.css';
import { newPiano, type Piano } from './piano.js';
import { Shelf } from './shelf.js';
import { Strip } from './strip.js';
import { unisonOf, type Unison } from './unison.js';

/** The Piano tab. Its note names, its band of being in tune and its strobe setting are the Tuner's. */
export function createView({ sources, report }: Shell): View {
  let settings = DEFAULT_SETTINGS;
  let aims = new PianoAims(newPiano(''), settings);
  let isDemo: boolean | undefined;
  let isNewPiano = true;
  let sounding: Target | undefined;
  let unlinkStrokes: (() => void) | undefined;
  const beats = h('p', { class: 'unison' });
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
  const listener = new Listener(
    aims,
    (key) => {
      guide.rejection = undefined;
      if (!guide.ignoresFile && (key.frequency || guide.measures)) shelf.record(key);
    },
    reject,
  );
  const shelf = new Shelf({ onLeave: leave, onEdit: () => listener.awaitStrike(), onChange: show, report });

  /** What is ringing belongs to the time before the action. */
  function afterStroke(action: () => void): void {
    listener.awaitStrike();
    action();
  }

  function reject(rejection: Rejection): void {
    guide.rejection = rejection;
    if (rejection.midi) guide.rejectedKeys = [...new Set([rejection.midi, ...guide.rejectedKeys])];
    guide.show(shelf.piano, aims);
  }

  function showUnison(unison?: Unison): void {
    listener.unison = unison;
    setText(beats, unison?.text ?? '');
  }

  function leave(): void {
    listener.awaitStrike();
    [guide.rejection, guide.rejectedKeys] = [undefined, []];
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
      h(
        'div',
        { class: 'card bench' },
        gauge,
        h('div', { class: 'field' }, beats, strip.element),
        guide.element,
        input.element,
      ),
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
      const port = tunerPortOf(node);
      unlinkStrokes =
        port &&
        linkStrokes(port, {
          targets: () => (sounding ? [sounding.frequency, sounding.frequency] : []),
          // A string that has died away is still where it was.
          onReading: (stroke) => stroke.strings[0].frequency > 0 && showUnison(unisonOf(stroke, sounding)),
        });
    },
    update(raw) {
      const { reading, heard } = listener.update(raw);
      const midi = (heard?.target ?? aims.locked)?.midi;
      sounding = heard?.target;
      if (listener.unison && listener.unison.midi !== sounding?.midi) showUnison();
      const beating = heard && listener.unison && { ...heard, verdict: 'beating' as const };
      gauge.show(aims, reading, beating ?? heard, midi ? partialFor(midi) : 1);
      input.update(raw);
      strip.point(aims, midi);
      guide.describe(aims, midi);
    },
    stop() {
      screen.hold(false);
      listener.awaitStrike();
      unlinkStrokes?.();
      showUnison();
      listener.aim(aims);
      gauge.show(aims);
      input.update(undefined);
    },
    hide: () => sources.removeEventListener('change', followSource),
  };
}
