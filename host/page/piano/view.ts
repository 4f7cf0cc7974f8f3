import { h, setText } from '../../ui/dom.js';
import { InputMeter } from '../../ui/input-meter.js';
import { Gauge } from '../../ui/gauge/gauge.js';
import { ScreenWakeLock } from '../../ui/wake-lock.js';
import { DEFAULT_SETTINGS, settingsStore } from '../../ui/tuning/settings.js';
import { engineParametersFor } from '../../ui/tuning/engine-parameters.js';
import { linkStrokes } from '../../analysis/strokes/link.js';
import type { Target } from '../../analysis/target.js';
import type { Shell, View } from '../shell/view-api.js';
import { PianoTargets } from './targets.js';
import { Charts } from './charts.js';
import { Guide } from './guide.js';
import { partialFor } from './keys.js';
import { KeyAnalyser, type Rejection } from './key-analyser.js';
import './piano.css';
import { newPiano, type Piano } from './piano.js';
import { PianoManager } from './manager.js';
import { Keyboard } from './keyboard.js';
import { unisonOf, type Unison } from './unison.js';

/** The Piano tab. Its note names, tolerance and strobe setting are the Tuner's. */
export function createView({ sources, report }: Shell): View {
  let settings = DEFAULT_SETTINGS;
  let targetSet = new PianoTargets(newPiano(''), settings);
  let isDemo: boolean | undefined;
  let isNewPiano = true;
  let sounding: Target | undefined;
  let unlinkStrokes: (() => void) | undefined;
  const beats = h('p', { class: 'unison' });
  const [gauge, input, charts, screen] = [new Gauge(), new InputMeter(), new Charts(), new ScreenWakeLock()];
  const guide = new Guide((step) => {
    manager.step = step;
    guide.show(manager.piano, targetSet);
  });
  const keyboard = new Keyboard({
    onLock: (midi) => afterStrike(() => lock(midi)),
    onClear: (midi) => afterStrike(() => manager.clear(midi)),
    onUndo: () => afterStrike(() => manager.undo()),
  });
  const analyser = new KeyAnalyser(
    targetSet,
    (key) => {
      guide.rejection = undefined;
      if (!guide.ignoresFile && (key.frequency || guide.measures)) manager.record(key);
    },
    reject,
  );
  const manager = new PianoManager({ onLeave: leave, onEdit: () => analyser.awaitStrike(), onChange: show, report });

  /** A note that is still ringing must not be recorded after the action. */
  function afterStrike(action: () => void): void {
    analyser.awaitStrike();
    action();
  }

  function reject(rejection: Rejection | undefined): void {
    guide.rejection = rejection;
    if (rejection?.midi) guide.rejectedKeys = [...new Set([rejection.midi, ...guide.rejectedKeys])];
    guide.show(manager.piano, targetSet);
  }

  function showUnison(unison?: Unison): void {
    analyser.unison = unison;
    setText(beats, unison?.text ?? '');
  }

  function leave(): void {
    analyser.awaitStrike();
    [guide.rejection, guide.rejectedKeys] = [undefined, []];
    // A file loops, so its strikes would come round again.
    guide.ignoresFile = sources.active && sources.kind === 'file';
    isNewPiano = true;
  }

  function lock(midi?: number): void {
    targetSet.locked = midi === undefined ? undefined : targetSet.target(midi);
    analyser.setTargets(targetSet);
    keyboard.point(targetSet);
    guide.describe(targetSet, midi);
    if (!sources.active) gauge.show(targetSet);
  }

  function show(piano: Piano, movesTargets: boolean): void {
    const { step } = manager;
    if (isNewPiano || step) guide.begin(piano, step);
    isNewPiano = false;
    if (movesTargets) {
      const locked = targetSet.locked?.midi;
      targetSet = new PianoTargets(piano, settings);
      lock(locked);
    }
    guide.show(piano, targetSet);
    keyboard.show(piano, targetSet, manager.canUndo);
    charts.show(piano, targetSet);
  }

  /** The demo must not be taken for the user's own piano. */
  function followSource(): void {
    if (isDemo !== (sources.kind === 'demo')) manager.use((isDemo = sources.kind === 'demo'));
    if (sources.active || !guide.ignoresFile) return;
    analyser.awaitStrike();
    guide.ignoresFile = false;
    guide.show(manager.piano, targetSet);
  }

  return {
    element: h(
      'div',
      { class: 'stack piano' },
      h(
        'div',
        { class: 'card bench' },
        gauge,
        h('div', { class: 'field' }, beats, keyboard.element),
        guide.element,
        input.element,
      ),
      manager.notices.element,
      charts.element,
      manager.element,
    ),
    show() {
      settings = settingsStore().load() ?? DEFAULT_SETTINGS;
      gauge.strobeSetting = settings.strobe;
      isDemo = undefined;
      followSource();
      gauge.show(targetSet);
      sources.addEventListener('change', followSource);
    },
    start({ node }) {
      node.set(engineParametersFor(settings));
      analyser.start(sources.kind !== 'microphone');
      screen.hold(true);
      unlinkStrokes = linkStrokes(node, {
        targets: () => (sounding ? [sounding.frequency, sounding.frequency] : []),
        // A string that has died away keeps its last reading.
        onReading: (stroke) => stroke.strings[0].frequency > 0 && showUnison(unisonOf(stroke, sounding)),
      });
    },
    update(raw) {
      const { reading, note } = analyser.update(raw);
      const midi = (note?.target ?? targetSet.locked)?.midi;
      sounding = note?.target;
      if (analyser.unison && analyser.unison.midi !== sounding?.midi) showUnison();
      const beating = note && analyser.unison && { ...note, verdict: 'beating' as const };
      gauge.show(targetSet, reading, beating ?? note, midi ? partialFor(midi) : 1);
      input.update(raw);
      keyboard.point(targetSet, midi);
      guide.describe(targetSet, midi);
    },
    stop() {
      screen.hold(false);
      analyser.awaitStrike();
      unlinkStrokes?.();
      showUnison();
      analyser.setTargets(targetSet);
      gauge.show(targetSet);
      input.update(undefined);
    },
    hide: () => sources.removeEventListener('change', followSource),
  };
}
