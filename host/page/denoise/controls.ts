import {
  DEFAULTS,
  PARAMETERS,
  type KalmonicParameters,
  type ParameterChanges,
  type ParameterName,
} from '../../../worklet/parameters.js';
import { withChanges } from '../../../worklet/validation.js';
import { button, h } from '../../ui/dom.js';
import { segmented } from '../../ui/fields.js';
import { ParameterControls } from '../../ui/parameter-controls.js';
import { createStore } from '../../ui/storage.js';

const FORMAT_VERSION = 1;
/** Monitoring switches, which are not saved: restored on another day, they would look like a fault. */
const UNSAVED_PARAMETERS = { bypass: undefined, listen: undefined, freeze: undefined };
const SIDES = [
  [true, 'A · Original'],
  [false, 'B · Cleaned'],
] as const;
const MODES = [
  ['speech', 'Voice'],
  ['instrument', 'Music'],
] as const;
/** These have controls of their own. */
const SEPARATE_CONTROLS = ['mode', 'reduction', 'bypass', 'freeze', 'latency', 'dereverb', 'singing', 'input'];

const store = createStore<ParameterChanges>('denoise', FORMAT_VERSION, (found) => {
  const settings = withChanges(DEFAULTS, found as ParameterChanges);
  return settings.mode === 'tuner' ? {} : settings;
});

/** The denoiser's settings, remembered between visits: the few that most people need, and the rest folded away. */
export class Controls {
  readonly main: HTMLElement;
  readonly more: HTMLElement;
  settings: Readonly<KalmonicParameters> = withChanges(DEFAULTS, store.load() ?? {});
  private readonly side = segmented<boolean>('Compare', SIDES, (bypass) => this.change({ bypass }));
  private readonly mode = segmented<KalmonicParameters['mode']>('The sound to keep', MODES, (mode) =>
    this.change({ mode }),
  );
  private readonly freeze: ParameterControls;
  private readonly voice: ParameterControls;
  private readonly latency: ParameterControls;
  private readonly groups: ParameterControls[];

  constructor(private readonly onChange: (changes: ParameterChanges) => void) {
    const folded = PARAMETERS.map(({ name }) => name).filter((name) => !SEPARATE_CONTROLS.includes(name));
    const groups: ParameterName[][] = [['reduction'], folded, ['freeze'], ['dereverb', 'singing'], ['latency']];
    this.groups = groups.map((names) => new ParameterControls({ names, onChange: (changes) => this.change(changes) }));
    const [reduction, rest, freeze, voice, latency] = this.groups;
    [this.freeze, this.voice, this.latency] = [freeze, voice, latency];
    this.side.element.classList.add('compare');
    this.side.element.firstElementChild?.append(h('span', { class: 'hint keys' }, ', also by the keys A and B'));
    this.side.element.querySelectorAll('input').forEach((input, index) => (input.ariaKeyShortcuts = 'AB'[index]));
    this.main = h(
      'section',
      { class: 'card main-controls', 'aria-label': 'Controls' },
      this.mode.element,
      reduction,
      this.side.element,
      h('div', { class: 'second-row' }, voice, latency),
    );
    const reset = button('Restore defaults', () => this.change(DEFAULTS));
    this.more = h(
      'details',
      { class: 'card' },
      h('summary', {}, 'More settings'),
      h('div', { class: 'stack' }, rest, freeze, h('div', {}, reset)),
    );
    this.show();
  }

  change(changes: ParameterChanges): void {
    this.settings = withChanges(this.settings, changes);
    // Only what the user changed is saved, so that the rest follows the defaults of later versions.
    const moved = PARAMETERS.filter(({ name }) => this.settings[name] !== DEFAULTS[name]);
    store.save({ ...Object.fromEntries(moved.map(({ name }) => [name, this.settings[name]])), ...UNSAVED_PARAMETERS });
    this.show();
    this.onChange(changes);
  }

  /** Shows the controls that make sense for the source. A saved file cannot follow Freeze, so it is not heard either. */
  offer({ compare, freeze, latency }: { compare: boolean; freeze: boolean; latency: boolean }): void {
    this.latency.hidden = !latency;
    this.side.element.hidden = !compare;
    this.freeze.hidden = !freeze;
    if (!freeze && this.settings.freeze) this.change({ freeze: false });
  }

  readonly switchByKey = ({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): void => {
    let focused = document.activeElement;
    while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
    // In a list, a letter chooses an entry.
    if (ctrlKey || metaKey || altKey || this.side.element.hidden || focused instanceof HTMLSelectElement) return;
    if (/^[ab]$/i.test(key)) this.change({ bypass: /a/i.test(key) });
  };

  private show(): void {
    this.mode.set(this.settings.mode);
    this.voice.hidden = this.settings.mode !== 'speech';
    this.side.set(this.settings.bypass);
    for (const group of this.groups) group.show(this.settings);
  }
}
