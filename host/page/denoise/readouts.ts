import type { Reading } from '../../../worklet/reading.js';
import { h, setText } from '../../ui/dom.js';
import { TEXT_INTERVAL_MS } from '../../ui/format.js';
import { HarmonicBars } from '../../ui/harmonic-bars.js';
import { LevelMeter } from '../../ui/level-meter.js';
import { PitchReadout } from '../../ui/pitch-readout.js';

const REDUCTION_RANGE = { min: 0, max: 60 };
/** The noise level that the engine reports while it has no estimate. */
const NO_NOISE_DB = -120;

/** The pitch, the meters and the figures beside the spectrograms. */
export class Readouts {
  readonly element: HTMLElement;
  private readonly pitch = new PitchReadout();
  private readonly harmonics = new HarmonicBars();
  private readonly input = new LevelMeter('Input');
  private readonly output = new LevelMeter('Output');
  private readonly noise = new LevelMeter('Noise floor');
  private readonly removed = new LevelMeter('Reduction now', REDUCTION_RANGE);
  private readonly figures = { Signal: h('dd', {}, '–'), Hum: h('dd', {}, '–'), Delay: h('dd', {}, '–') };
  private textShownAt = -Infinity;

  constructor() {
    this.noise.className = 'noise';
    this.removed.className = 'removed';
    const figures = Object.entries(this.figures).map(([name, value]) =>
      h('div', {}, h('dt', { class: 'caption' }, name), value),
    );
    this.element = h(
      'section',
      { class: 'card readouts', 'aria-label': 'Readings' },
      h('div', { class: 'stack' }, this.pitch, this.harmonics),
      h('div', { class: 'meters' }, this.input, this.output, this.noise, this.removed),
      h('dl', {}, ...figures),
    );
  }

  showDelay(samples: number, sampleRate: number): void {
    setText(this.figures.Delay, `${((1000 * samples) / sampleRate).toFixed(1)} ms`);
    this.figures.Delay.title = `${samples} samples at ${sampleRate} Hz, on top of the device's own delay`;
  }

  /** Shows a reading; with none, the readouts clear. */
  show(reading?: Reading): void {
    this.pitch.show(reading?.frequency);
    this.harmonics.show(reading?.harmonicLevels);
    this.input.show(reading?.inputLevel, reading?.inputPeak);
    this.output.show(reading?.outputLevel, reading?.outputPeak);
    this.noise.show(reading && reading.noiseLevel > NO_NOISE_DB ? reading.noiseLevel : undefined);
    this.removed.show(reading && Math.max(0, reading.inputLevel - reading.outputLevel));
    if (reading && performance.now() - this.textShownAt < TEXT_INTERVAL_MS) return;
    this.textShownAt = performance.now();
    const hum = reading?.humFrequency ? `${reading.humFrequency.toFixed(2)} Hz` : 'None';
    setText(this.figures.Hum, reading ? hum : '–');
    setText(this.figures.Signal, reading ? `${Math.round(100 * reading.speechProbability)} %` : '–');
  }
}
