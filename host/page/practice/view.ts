import { midiFileOf } from '../../analysis/notes/midi-file.js';
import { button, h, setText } from '../../ui/dom.js';
import { formatTime } from '../../ui/format.js';
import { InputMeter } from '../../ui/input-meter.js';
import { describeStandard } from '../../ui/tuning/choices.js';
import { ReferenceTone } from '../../ui/tuning/reference-tone.js';
import { ScreenWakeLock } from '../../ui/wake-lock.js';
import { DEFAULT_SETTINGS, settingsStore } from '../../ui/tuning/settings.js';
import { engineParametersFor } from '../../ui/tuning/engine-parameters.js';
import { download } from '../shell/download.js';
import type { Shell, View } from '../shell/view-api.js';
import { PianoRoll, SPAN_SECONDS } from './piano-roll.js';
import { NoteTable } from './note-table.js';
import './practice.css';
import { KEPT_SECONDS, Take } from './take.js';
import { ScaleTargets } from './targets.js';

/** The Practice tab. Its pitch standard, temperament and note names are the Tuner's. */
export function createView({ sources }: Shell): View {
  let settings = DEFAULT_SETTINGS;
  let targets = new ScaleTargets(settings);
  let paused = false;
  let take = new Take(targets);
  /** One for each kind of source, so that the demo's singer stays out of the user's take. */
  const takes = new Map([[sources.kind, take]]);
  const [lanes, table, input, screen] = [new PianoRoll(), new NoteTable(), new InputMeter(), new ScreenWakeLock()];
  const drone = new ReferenceTone(targets, { play: 'Play drone', note: 'Drone note' });
  const standard = h('p', { class: 'hint' });
  const pause = button('', () => setPaused(!paused));
  const save = button('Save as MIDI', saveMelody);
  /** In seconds from the latest reading, so never above 0. */
  const scroll = h('input', { type: 'range', min: 0, max: 0, value: 0, 'aria-label': 'Scroll back' });
  scroll.addEventListener('input', () => setPaused(true));
  lanes.className = 'lanes';

  function setPaused(wanted: boolean): void {
    if (wanted && !paused) take.pause();
    if (!wanted) scroll.value = '0';
    paused = wanted;
    draw();
  }

  /** The file begins with the first note, and a note that is sounding ends here. */
  function saveMelody(): void {
    take.pause();
    const [{ start: first }] = take.melody;
    const notes = take.melody.map((note) => ({ ...note, start: note.start - first, end: note.end - first }));
    download(new Blob([midiFileOf(notes)], { type: 'audio/midi' }), 'practice.mid');
  }

  function draw(): void {
    const back = -scroll.valueAsNumber;
    const end = take.now - back;
    scroll.min = String(Math.min(0, Math.floor(SPAN_SECONDS - Math.min(take.now, KEPT_SECONDS))));
    scroll.ariaValueText = back > 0 ? `${formatTime(back)} back` : 'Latest';
    scroll.disabled = take.now <= SPAN_SECONDS;
    save.disabled = take.melody.length === 0;
    setText(pause, paused ? 'Resume' : 'Pause');
    pause.classList.toggle('primary', paused);
    lanes.show(take, targets, paused ? end : undefined);
    table.show(take.notes.filter((note) => note.end > end - SPAN_SECONDS && note.start < Math.max(end, SPAN_SECONDS)));
  }

  const droneAdvice = h(
    'p',
    { class: 'hint' },
    'Without headphones, a note within 5 cents of the drone shows only if it is the louder.',
  );
  return {
    element: h(
      'div',
      { class: 'stack practice' },
      h('div', { class: 'card field stage' }, lanes, h('div', { class: 'row' }, pause, scroll, save)),
      table.element,
      h(
        'div',
        { class: 'card stack' },
        h('div', { class: 'field' }, drone.element, droneAdvice),
        standard,
        input.element,
      ),
    ),
    show() {
      settings = settingsStore().load() ?? DEFAULT_SETTINGS;
      targets = new ScaleTargets(settings);
      take.pause(targets);
      drone.show(targets);
      setText(standard, `${describeStandard(settings)}, as set in the Tuner.`);
      draw();
    },
    start({ node }) {
      const shown = take;
      take = takes.get(sources.kind) ?? new Take(targets);
      takes.set(sources.kind, take);
      take.pause(targets);
      if (take !== shown) setPaused(false);
      node.set(engineParametersFor(settings));
      drone.cancelIn(node);
      screen.hold(true);
    },
    update(reading) {
      input.update(reading);
      if (paused) return;
      take.update(reading);
      draw();
    },
    stop() {
      screen.hold(false);
      drone.stop();
      input.update(undefined);
      take.pause();
      draw();
    },
    hide: () => drone.stop(),
  };
}
