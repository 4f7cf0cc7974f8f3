import type { KalmonicParameters, ParameterName } from '../../worklet/parameters.js';
import { MIDI_OUT, ROWS, effective, indexOf, numberOf } from '../../worklet/wam/parameters.js';
import { h } from '../ui/dom.js';
import { define, KalmonicElement } from '../ui/element.js';
import { toggle } from '../ui/fields.js';
import { HarmonicBars } from '../ui/harmonic-bars.js';
import { LevelMeter } from '../ui/level-meter.js';
import { ParameterControls } from '../ui/parameter-controls.js';
import { PitchReadout } from '../ui/pitch-readout.js';
import { css } from '../ui/styles.js';
import type { KalmonicWamNode } from './node.js';
import { toState } from './state.js';

/** The rest are folded away. */
const FIRST: readonly string[] = ['mode', 'listen', 'reduction', 'mix', 'bypass', 'freeze'];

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
  private readonly pitch = new PitchReadout();
  private readonly harmonics = new HarmonicBars();
  private readonly input = new LevelMeter('Input');
  private readonly output = new LevelMeter('Output');
  private readonly midi = toggle(MIDI_OUT.label, (on) => this.send({ [MIDI_OUT.name]: on }));
  private readonly controls: ParameterControls[];
  private readonly watcher = (): void => this.invalidate();
  private shown?: Float64Array;

  constructor(private readonly node: KalmonicWamNode) {
    super(STYLES);
    const rest = ROWS.filter((row) => row !== MIDI_OUT && !FIRST.includes(row.name)).map(({ name }) => name);
    this.controls = [FIRST, rest].map(
      (names) => new ParameterControls({ names: names as ParameterName[], onChange: (changes) => this.send(changes) }),
    );
    this.midi.element.title = MIDI_OUT.description;
    const panel = h(
      'div',
      { class: 'card stack', role: 'group', 'aria-label': 'Kalmonic' },
      h('header', { class: 'row' }, 'Kalmonic', this.midi.element),
      h('div', { class: 'pair' }, this.pitch, this.harmonics, this.input, this.output),
      this.controls[0],
      h('details', {}, h('summary', {}, 'More settings'), this.controls[1]),
    );
    this.root.append(h('div', { class: 'fresh' }, panel));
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
    const { reading, values } = this.node;
    this.pitch.show(reading?.frequency);
    this.harmonics.show(reading?.harmonicLevels);
    this.input.show(reading?.inputLevel, reading?.inputPeak);
    this.output.show(reading?.outputLevel, reading?.outputPeak);
    if (values === this.shown) return;
    this.shown = values;
    const settings = this.settings();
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
