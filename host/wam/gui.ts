import type { KalmonicParameters, Parameter, ParameterName } from '../../worklet/parameters.js';
import type { Reading } from '../../worklet/reading.js';
import { MIDI_OUT, MIDI_SETTINGS, ROWS, effective, indexOf, numberOf } from '../../worklet/wam/parameters.js';
import { h } from '../ui/dom.js';
import { define, KalmonicElement } from '../ui/element.js';
import { toggle } from '../ui/fields.js';
import { LevelMeter } from '../ui/level-meter.js';
import { ModeSuggestion } from '../ui/mode-suggestion.js';
import { ParameterControls } from '../ui/parameter-controls.js';
import { Spectrum } from '../ui/spectrum.js';
import { css } from '../ui/styles.js';
import { NoteStabiliser } from '../analysis/stabiliser.js';
import { Gauge } from '../ui/gauge/gauge.js';
import { DEFAULT_SETTINGS } from '../ui/tuning/settings.js';
import { Targets } from '../ui/tuner/targets.js';
import type { KalmonicWamNode } from './node.js';
import { toState } from './state.js';

/** The controls shown in every mode, and those added for denoising and for speech. The rest are folded away. */
const ALWAYS = ['mode', 'bypass'];
const DENOISING = ['reduction', 'mix'];
const SPEECH = ['dereverb', 'singing'];

// A host's rules can reach the element itself and be inherited from it, so the panel inside starts afresh.
const STYLES = css`
  :host {
    width: 40rem;
    max-width: 100%;
  }
  .fresh {
    all: initial;
    display: block;
    color-scheme: dark;
  }
  .pair {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 17rem), 1fr));
    align-items: center;
    gap: 1rem 1.75rem;
  }
  header {
    justify-content: space-between;
    font-size: 1.125rem;
    font-weight: 650;
  }
  summary {
    cursor: pointer;
  }
  details[open] summary {
    margin-bottom: 1rem;
  }
  .card {
    color: var(--text);
    font-family: var(--kalmonic-font, system-ui, sans-serif);
  }
`;

/** The plugin's window. It follows the node only while it is in a document, and draws only while it can be seen. */
export class PluginGui extends KalmonicElement {
  private readonly gauge = new Gauge();
  private targets = new Targets(DEFAULT_SETTINGS);
  private stabiliser = new NoteStabiliser(this.targets);
  private readonly spectrum: Spectrum;
  private readonly input = new LevelMeter('Input');
  private readonly output = new LevelMeter('Output');
  private readonly midi = toggle(MIDI_OUT.label, (on) => this.send({ [MIDI_OUT.name]: on }));
  private readonly suggestion = new ModeSuggestion('Instrument', () => this.send({ mode: 'instrument' }));
  private readonly controls: ParameterControls[];
  private readonly denoising: ParameterControls;
  private readonly speech: ParameterControls;
  private followed?: Reading;
  private shown?: Float64Array;

  constructor(private readonly node: KalmonicWamNode) {
    super(STYLES);
    this.spectrum = new Spectrum(node, [
      { label: 'Before', output: 1, color: 'muted' },
      { label: 'After', output: 0, color: 'accent' },
    ]);
    const ofMidi = MIDI_SETTINGS.map(({ name }) => name);
    const shown = [...ALWAYS, ...DENOISING, ...SPEECH, MIDI_OUT.name, ...ofMidi];
    const rest = ROWS.map(({ name }) => name).filter((name) => !shown.includes(name));
    this.controls = [ALWAYS, DENOISING, SPEECH, ofMidi, rest].map(
      (names) =>
        new ParameterControls({
          table: ROWS as Parameter[],
          names: names as ParameterName[],
          onChange: (changes) => this.send(changes),
        }),
    );
    const [always, denoising, speech, midi, more] = this.controls;
    [this.denoising, this.speech] = [denoising, speech];
    this.midi.element.title = MIDI_OUT.description;
    const panel = h(
      'div',
      { class: 'card stack', role: 'group', 'aria-label': 'Kalmonic' },
      h('header', { class: 'row' }, 'Kalmonic', this.midi.element),
      always,
      this.suggestion.element,
      this.gauge,
      this.spectrum,
      h('div', { class: 'pair' }, this.input, this.output),
      denoising,
      speech,
      h('details', {}, h('summary', {}, 'MIDI and pitch standard'), midi),
      h('details', {}, h('summary', {}, 'More settings'), more),
    );
    this.root.append(h('div', { class: 'fresh' }, panel));
    this.gauge.show(this.targets);
    this.arrange();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.node.watchers.add(this.watcher);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.node.watchers.delete(this.watcher);
  }

  protected override draw(): void {
    const { reading } = this.node;
    this.spectrum.refresh();
    this.input.show(reading?.inputLevel, reading?.inputPeak);
    this.output.show(reading?.outputLevel, reading?.outputPeak);
    if (this.node.values !== this.shown) this.arrange();
  }

  /** The dial and the suggestion need every reading, and not only those that a frame falls on. */
  private readonly watcher = (): void => {
    const { reading } = this.node;
    if (reading && reading !== this.followed) {
      if (!this.gauge.hidden) this.gauge.show(this.targets, reading, this.stabiliser.update(reading));
      this.suggestion.update(reading, this.settings() as unknown as KalmonicParameters);
    }
    this.followed = reading;
    this.invalidate();
  };

  /** Updates the controls, and shows the display that suits the mode. */
  private arrange(): void {
    this.shown = this.node.values;
    const settings = this.settings();
    if (settings.a4 !== this.targets.tuning.options.a4) {
      this.targets = new Targets({ ...DEFAULT_SETTINGS, a4: settings.a4 as number });
      this.stabiliser = new NoteStabiliser(this.targets);
    }
    const tunes = settings.mode === 'tuner';
    this.gauge.hidden = !tunes;
    for (const part of [this.spectrum, this.output, this.denoising]) part.hidden = tunes;
    this.speech.hidden = settings.mode !== 'speech';
    for (const controls of this.controls) controls.show(settings as unknown as KalmonicParameters);
    this.midi.set(settings[MIDI_OUT.name] === true);
  }

  /** As the engine has them, with the pitch range in order. */
  private settings(): Record<string, unknown> {
    const { values } = this.node;
    return toState({ values: values.map((_, index) => effective(values, index)) }).parameters;
  }

  private send(changes: Record<string, unknown>): void {
    // The ends of the pitch range go together, since automation may have left them the other way round.
    const { minPitch, maxPitch } = this.settings();
    const whole = 'minPitch' in changes || 'maxPitch' in changes ? { minPitch, maxPitch, ...changes } : changes;
    const data = Object.entries(whole).map(([id, value]) => [
      id,
      { id, value: numberOf(ROWS[indexOf(id)], value), normalized: false },
    ]);
    void this.node.setParameterValues(Object.fromEntries(data));
  }
}

define('kalmonic-plugin', PluginGui);
