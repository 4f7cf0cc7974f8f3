import type { Reading } from '../../../worklet/reading.js';
import { define, KalmonicElement } from '../element.js';
import { Announcer } from './announcer.js';
import type { Heard } from './follower.js';
import { Readout, READOUT_STYLES } from './readout.js';
import type { TunerSettings } from './settings.js';
import { Strobe, STROBE_STYLES } from './strobe.js';
import type { Aims } from './targets.js';

/** The tuner's dial and strobe alone, for a view that follows the note itself. */
export class Gauge extends KalmonicElement {
  private readonly readout = new Readout();
  private readonly strobe = new Strobe();
  private readonly announcer = new Announcer();
  private readonly reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  private latest?: { aims: Aims; time?: number; heard?: Heard };
  strobeSetting: TunerSettings['strobe'] = 'auto';

  constructor() {
    super(READOUT_STYLES, STROBE_STYLES);
    this.root.append(this.readout.element, this.strobe.element, this.announcer.element);
  }

  /** With no reading, nothing is listening. With a `partial`, the strobe shows that one alone. */
  show(aims: Aims, reading?: Reading, heard?: Heard, partial?: number): void {
    this.latest = { aims, time: reading?.time, heard };
    this.strobe.update(reading, heard, partial);
    this.announcer.update(heard, reading?.time ?? 0);
    this.invalidate();
  }

  protected override draw(): void {
    if (!this.latest) return;
    const { aims, time, heard } = this.latest;
    const { matches: reducedMotion } = this.reducedMotion;
    this.readout.draw(heard, aims, time, reducedMotion);
    const strobes = this.strobeSetting === 'auto' ? !reducedMotion : this.strobeSetting === 'on';
    this.strobe.element.hidden = !strobes;
    if (strobes && this.strobe.draw(heard?.verdict === 'in-tune' && !heard.faded)) this.invalidate();
  }
}

define('kalmonic-gauge', Gauge);
