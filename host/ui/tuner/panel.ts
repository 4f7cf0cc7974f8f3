import { DEFAULTS } from '../../../worklet/parameters.js';
import type { Reading } from '../../../worklet/reading.js';
import { h, setText } from '../dom.js';
import { HarmonicBars } from '../harmonic-bars.js';
import { InputMeter } from '../input-meter.js';
import { ParameterControls } from '../parameter-controls.js';
import { Select } from '../select.js';
import { describeStandard, INSTRUMENT_CHOICES } from '../tuning/choices.js';
import { NoteStabiliser, type StableNote } from '../../analysis/stabiliser.js';
import { Gauge } from '../gauge/gauge.js';
import { PitchHistory } from './pitch-history.js';
import { IntonationCard } from './intonation-card.js';
import { ReferenceTone } from '../tuning/reference-tone.js';
import { SettingsForm } from './settings-form.js';
import { DEFAULT_SETTINGS, type TunerSettings } from '../tuning/settings.js';
import { StringEditor } from './string-editor.js';
import { StringRow } from './string-row.js';
import { ChordChart } from './strum/chart.js';
import { StrumDetector } from './strum/strum-detector.js';
import type { StrokeReading } from '../../analysis/strokes/stroke-analyser.js';
import { Targets } from './targets.js';
import { TunedStrings } from './tuned-strings.js';

/** Below this B, even the tenth partial is stretched by less than half a cent. */
const MIN_INHARMONICITY = 5e-6;
const INHARMONICITY_SECONDS = 0.5;
/** A strum stays up this long after its sound, to be read. */
const CHORD_SECONDS = 4;

interface Handlers {
  onChange(changes: Partial<TunerSettings>): void;
  /** A string's button was pressed; `index` is its place in the row. */
  onString(index: number): void;
  onReset(): void;
}

const caption = (text: string): HTMLElement => h('p', { class: 'caption' }, text);
const card = (...children: Node[]): HTMLElement => h('div', { class: 'card stack' }, ...children);

/** Everything that the tuner shows. `update` takes each reading, and `draw` paints the latest. */
export class Panel {
  private settings = DEFAULT_SETTINGS;
  private targets = new Targets(DEFAULT_SETTINGS);
  private stabiliser = new NoteStabiliser(this.targets);
  strumDetector = new StrumDetector(this.targets);
  /** Whether strokes are being read, so that a course can wait for that before it is ticked. */
  analysesStrokes = false;
  private chordAt = 0;
  private reading?: Reading;
  private note?: StableNote;
  private inharmonicityAt = -Infinity;

  private readonly instrument = new Select<TunerSettings['instrument']>(
    'Instrument',
    (instrument) => this.handlers.onChange({ instrument }),
    'visually-hidden',
  );
  private readonly standard = h('p', { class: 'hint standard' });
  private readonly gauge = new Gauge();
  private readonly chart = new ChordChart();
  private readonly intonation = new IntonationCard();
  private readonly input = new InputMeter();
  private readonly ticks = new TunedStrings();
  private readonly strings = new StringRow(
    (index) => this.handlers.onString(index),
    () => this.handlers.onReset(),
  );
  private readonly editor = new StringEditor((customStrings) => this.handlers.onChange({ customStrings }));
  private readonly editorCard = card(caption('Custom strings'), this.editor.element);
  private readonly history = new PitchHistory();
  private readonly harmonics = new HarmonicBars();
  private readonly inharmonicity = h('p', { class: 'hint inharmonicity' });
  private readonly form = new SettingsForm((changes) => this.handlers.onChange(changes));
  /** Hidden where the tuner may not set the engine's parameters. */
  readonly sensitivity = new ParameterControls({
    names: ['sensitivity'],
    onChange: ({ sensitivity }) => this.handlers.onChange({ sensitivity }),
  });
  readonly tone = new ReferenceTone(this.targets);
  readonly element: HTMLElement;

  /** `source` is the control that starts and stops the sound. */
  constructor(
    source: HTMLElement,
    private readonly handlers: Handlers,
  ) {
    const top = h('div', { class: 'row top' }, this.instrument.element, this.standard);
    const main = card(
      top,
      h('div', { class: 'display' }, this.gauge, this.chart.element),
      this.strings.element,
      source,
    );
    const details = card(
      caption('Pitch history'),
      this.history.element,
      h('div', { class: 'row heading' }, caption('Harmonics'), this.inharmonicity),
      this.harmonics,
    );
    const settings = h('details', { class: 'card' }, h('summary', {}, 'Tuning settings'), this.form.element);
    const side = h(
      'div',
      { class: 'stack' },
      this.editorCard,
      card(this.input.element, this.sensitivity),
      details,
      card(caption('Reference tone'), this.tone.element),
      settings,
      this.intonation.element,
    );
    this.element = h('div', { class: 'stack layout' }, main, side);
  }

  configure(settings: TunerSettings, targets: Targets): void {
    if (settings.instrument !== this.settings.instrument) this.ticks.clear();
    const newlyLocked = targets.locked?.midi === this.targets.locked?.midi ? undefined : targets.locked;
    this.settings = settings;
    this.targets = targets;
    this.stabiliser = new NoteStabiliser(targets);
    this.strumDetector = new StrumDetector(targets);
    this.note = undefined;
    this.instrument.show(INSTRUMENT_CHOICES, settings.instrument);
    setText(this.standard, describeStandard(settings, targets.strings));
    this.gauge.strobeSetting = settings.strobe;
    this.gauge.show(targets, this.reading);
    this.strings.draw(undefined, targets, this.ticks);
    this.editorCard.hidden = settings.instrument !== 'custom';
    this.editor.show(settings.customStrings, targets.tuning);
    this.tone.show(targets, newlyLocked?.midi);
    this.intonation.configure(targets.strings);
    this.form.show(settings);
    this.sensitivity.show({ ...DEFAULTS, sensitivity: settings.sensitivity });
  }

  /** No reading means that the input is off. */
  update(reading: Reading | undefined): void {
    // An engine that is asked twice between two of its hops gives the same reading twice.
    if (reading && reading.time === this.reading?.time) return;
    if (!reading) this.stabiliser = new NoteStabiliser(this.targets);
    if (!reading || Math.abs(reading.time - this.chordAt) > CHORD_SECONDS) this.strumDetector.chord = undefined;
    const followed = reading && this.stabiliser.update(reading);
    const note = this.ticks.update(reading, followed, this.targets, this.mayTick(followed));
    this.reading = reading;
    this.note = note;
    this.gauge.show(this.targets, reading, note);
    this.input.update(reading);
    this.harmonics.show(reading?.harmonicLevels);
    if (!reading) return;
    this.history.update(reading, note);
    this.intonation.update(reading);
  }

  updateStroke(stroke: StrokeReading): void {
    if (this.tone.leaksIntoReadings) return;
    this.strumDetector.update(stroke, this.note, this.tone.frequency);
    const { chord } = this.strumDetector;
    if (!chord || chord.faded) return;
    this.chordAt = this.reading?.time ?? 0;
    this.ticks.updateChord(chord, this.targets.tolerance);
  }

  /** Clears the ticks and the intonation measurement. */
  reset(): void {
    this.ticks.clear();
    this.intonation.restart();
  }

  draw(reducedMotion: boolean): void {
    const { chord } = this.strumDetector;
    this.chart.draw(chord, this.targets.tolerance);
    this.gauge.classList.toggle('covered', chord !== undefined);
    this.strings.draw(chord ? undefined : this.note, this.targets, this.ticks);
    this.history.draw(this.targets.tolerance, reducedMotion);
    this.drawInharmonicity();
  }

  /** The needle shows a pair of strings as their mean, so a course gets no tick until it is known not to beat. */
  private mayTick(note: StableNote | undefined): boolean {
    if (!note || this.tone.leaksIntoReadings || this.strumDetector.chord) return false;
    return !this.analysesStrokes || this.strumDetector.isSettled || this.targets.courseOf(note.target).length < 2;
  }

  private drawInharmonicity(): void {
    const { note, reading } = this;
    if (!note?.settled || !reading) return setText(this.inharmonicity, 'Inharmonicity –');
    if (Math.abs(reading.time - this.inharmonicityAt) < INHARMONICITY_SECONDS) return;
    this.inharmonicityAt = reading.time;
    const value = note.inharmonicity < MIN_INHARMONICITY ? 'none found' : `B = ${note.inharmonicity.toPrecision(2)}`;
    setText(this.inharmonicity, `Inharmonicity ${value}`);
  }
}
