import {
  DEFAULTS,
  PARAMETERS,
  type KalmonicParameters,
  type NumberParameter,
  type Parameter,
  type ParameterChanges,
  type ParameterName,
  type ParameterValue,
} from '../../worklet/parameters.js';
import { define, KalmonicElement } from './element.js';
import { segmented, slider, toggle, type Field, type SliderOptions } from './fields.js';
import { Select } from './select.js';
import { css } from './styles.js';

const STYLES = css`
  :host {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 17rem), 1fr));
    gap: 1rem 1.75rem;
  }
  .field {
    grid-template-rows: auto 1fr;
    align-content: stretch;
    align-items: center;
  }
  .switch {
    align-self: end;
  }
`;

/** Choices whose label is not just their name with a capital. */
const CHOICE_LABELS: Record<string, string> = {
  '50': '50 Hz',
  '60': '60 Hz',
  'constant-bw': 'Constant bandwidth',
  'constant-q': 'Constant Q',
};

/** More choices than this, or more letters in all their labels, do not fit side by side on a phone. */
const ROW_CHOICES = 4;
const ROW_LETTERS = 28;

const choiceLabel = (choice: string): string => CHOICE_LABELS[choice] ?? choice[0].toUpperCase() + choice.slice(1);

function sliderOptions({ label, kind, unit, min, max }: NumberParameter): SliderOptions {
  const isShare = kind !== 'integer' && unit === '';
  if (isShare) return { label, min, max, step: 0.01, format: (value) => `${Math.round(100 * value)} %` };
  const format = (value: number): string => `${Number(value.toPrecision(3))} ${unit}`.trim();
  return { label, min, max, step: unit === 'Hz' ? 'log' : 1, format };
}

export interface ParameterControlsOptions {
  /** The parameters to show, in order; all of them by default. */
  names?: readonly ParameterName[];
  /** Where they are defined; the engine's table by default. */
  table?: readonly Parameter[];
  /** Called with each valid change that the user makes. */
  onChange?(changes: ParameterChanges): void;
}

/** A control for each parameter, derived from the parameter table. */
export class ParameterControls extends KalmonicElement {
  private readonly fields = new Map<ParameterName, Field<ParameterValue>>();
  private values = DEFAULTS;

  constructor(private readonly options: ParameterControlsOptions = {}) {
    super(STYLES);
    const { table = PARAMETERS } = options;
    for (const name of options.names ?? table.map((parameter) => parameter.name)) {
      const parameter = table.find((candidate) => candidate.name === name) as Parameter;
      const field = this.fieldFor(parameter) as Field<ParameterValue>;
      field.element.title = parameter.description;
      field.set(parameter.default as ParameterValue);
      this.fields.set(name, field);
      this.root.append(field.element);
    }
  }

  /** Moves the controls to these settings. */
  show(settings: Readonly<KalmonicParameters>): void {
    this.values = settings;
    for (const [name, field] of this.fields) field.set(settings[name]);
  }

  private fieldFor(parameter: Parameter): Field<number> | Field<boolean> | Field<string> {
    const change = (value: number | boolean | string): void => this.change({ [parameter.name]: value });
    if (parameter.kind === 'switch') return toggle(parameter.label, change);
    if (parameter.kind !== 'choice') return slider(sliderOptions(parameter), change);
    const offered = parameter.choices;
    const choices = offered.map((choice) => [choice, choiceLabel(choice)] as const);
    if (offered.length <= ROW_CHOICES && offered.map(choiceLabel).join('').length <= ROW_LETTERS)
      return segmented<string>(parameter.label, choices, change);
    const select = new Select<string>(parameter.label, change);
    return { element: select.element, set: (choice: string) => select.show(choices, choice) };
  }

  /** The two ends of the pitch range stop at each other. */
  private change(changes: Partial<KalmonicParameters>): void {
    const next = { ...this.values, ...changes };
    if (next.minPitch >= next.maxPitch) return this.show(this.values);
    this.values = next;
    this.options.onChange?.(changes);
  }
}

define('kalmonic-parameters', ParameterControls);
