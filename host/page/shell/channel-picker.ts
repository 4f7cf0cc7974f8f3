import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { h } from '../../ui/dom.js';
import { preferences } from './preferences.js';

type Input = KalmonicParameters['input'];

const LABELS: Record<Input, string> = { both: 'Both channels', left: 'Left channel', right: 'Right channel' };

/** Chooses the channel of a stereo microphone or interface that the pitch is read from. */
export class ChannelPicker {
  readonly element = h(
    'select',
    { 'aria-label': 'Input channel' },
    ...Object.entries(LABELS).map(([input, label]) => new Option(label, input)),
  );

  constructor(onPick: (input: Input) => void) {
    this.element.value = preferences.input;
    this.element.addEventListener('change', () => onPick(this.element.value as Input));
  }
}
