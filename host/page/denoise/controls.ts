import { DEFAULTS, PARAMETERS, type KalmonicParameters, type ParameterChanges } from '../../../worklet/parameters.js';
import { withChanges } from '../../../worklet/validation.js';
import { button, h } from '../../ui/dom.js';
import { segmented } from '../../ui/fields.js';
import { ParameterControls } from '../../ui/parameter-controls.js';
import { createStore } from '../../ui/storage.js';

const FORMAT_VERSION = 1;
/** Ways of checking the result. Found again on another day, they would look like a fault. */
const MOMENTARY = { bypass: undefined, listen: undefined, freeze: undefined };
const SIDES = [
  [true, 'A · Original'],
  [false, 'B · Cleaned'],
] as const;

const store = createStore<ParameterChanges>('denoise', FORMAT_VERSION, (found) => {
  const settings = withChanges(DEFAULTS, found as ParameterChanges);
  return settings.mode === 'tuner' ? {} : settings;
});

/** The denoiser's settings, remembered between visits: one slider and the A/B switch, and the rest folded away. */
export class Controls {
  readonly main: HTMLElement;
  readonly more: HTMLElement;
  settings: Readonly<KalmonicParameters> = withChanges(DEFAULTS, store.load() ?? {});
  private readonly side = segmented<boolean>('Compare', SIDES, (bypass) => this.change({ bypass }));
  private readonly groups: ParameterControls[];

  constructor(private readonly onChange: (changes: ParameterChanges) => void) {
    const folded = PARAMETERS.map(({ name }) => name).filter((name) => name !== 'reduction' && name !== 'bypass');
    const [reduction, rest] = (this.groups = [['reduction' as const], folded].map(
      (names) => new ParameterControls({ names, without: ['tuner'], onChange: (changes) => this.change(changes) }),
    ));
    this.side.element.classList.add('unlabelled');
    this.main = h('section', { class: 'card main-controls', 'aria-label': 'Controls' }, reduction, this.side.element);
    const reset = button('Restore defaults', () => this.change(DEFAULTS));
    this.more = h(
      'details',
      { class: 'card' },
      h('summary', {}, 'More settings'),
      h('div', { class: 'stack' }, rest, h('div', {}, reset)),
    );
    this.show();
  }

  change(changes: ParameterChanges): void {
    this.settings = withChanges(this.settings, changes);
    // Only what the user moved is kept, so that the rest follows the defaults of later versions.
    const moved = PARAMETERS.filter(({ name }) => this.settings[name] !== DEFAULTS[name]);
    store.save({ ...Object.fromEntries(moved.map(({ name }) => [name, this.settings[name]])), ...MOMENTARY });
    this.show();
    this.onChange(changes);
  }

  private show(): void {
    this.side.set(this.settings.bypass);
    for (const group of this.groups) group.show(this.settings);
  }
}
