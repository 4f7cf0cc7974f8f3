import type { Reading } from '../../../worklet/reading.js';
import { define, KalmonicElement } from '../element.js';
import { Announcer } from './announcer.js';
import type { StableNote } from '../../analysis/stabiliser.js';
import { Readout, READOUT_STYLES } from './readout.js';
import type { TunerSettings } from '../tuning/settings.js';
import { Strobe, STROBE_STYLES } from './strobe.js';
import type { TargetSet } from '../../analysis/target.js';

/** The tuner's dial and strobe alone, for a view that follows the note itself. */
export class Gauge extends KalmonicElement {
  private readonly readout = new Readout();
  private readonly strobe = new Strobe();
  private readonly announcer = new Announcer();
  private readonly reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  private latest?: { targetSet: TargetSet; time?: number; note?: StableNote };
  strobeSetting: TunerSettings['strobe'] = 'auto';

  constructor() {
    super(READOUT_STYLES, STROBE_STYLES);
    this.root.append(this.readout.element, this.strobe.element, this.announcer.element);
  }

  /** No reading means that the input is off. With a `partial`, the strobe shows that one alone. */
  show(targetSet: TargetSet, reading?: Reading, note?: StableNote, partial?: number): void {
    this.latest = { targetSet, time: reading?.time, note };
    this.strobe.update(reading, note, partial);
    this.announcer.update(note, reading?.time ?? 0);
    this.invalidate();
  }

  protected override draw(): void {
    if (!this.latest) return;
    const { targetSet, time, note } = this.latest;
    const { matches: reducedMotion } = this.reducedMotion;
    this.readout.draw(note, targetSet, time, reducedMotion);
    const strobes = this.strobeSetting === 'auto' ? !reducedMotion : this.strobeSetting === 'on';
    this.strobe.element.hidden = !strobes;
    if (strobes && this.strobe.draw(note?.verdict === 'in-tune' && !note.faded)) this.invalidate();
  }
}

define('kalmonic-gauge', Gauge);
