import type { Reading } from '../../../worklet/reading.js';
import { h } from '../dom.js';
import { Surface } from '../surface.js';
import type { Heard } from './follower.js';
import { StrobeBands } from './strobe-bands.js';

/** Stripes across the first partial's band. Higher partials have more, so that all bands drift at one speed. */
const STRIPES = 4;
/** Where each band starts and the last ends, as shares of the height. The first partial is the one being tuned. */
const EDGES = [0, 0.56, 0.8, 1];
const GAP_PIXELS = 2;
const RESTING_OPACITY = 0.1;
/** Readings and frames do not arrive in step, so the picture eases towards the latest reading. */
const EASE_MS = 45;

/** Stripes that drift right when the note is sharp, left when it is flat, and stand still when it is in tune. */
export class Strobe {
  private readonly surface = new Surface();
  private readonly motion = new StrobeBands();
  private readonly shown = this.motion.bands.map((band) => ({ ...band }));
  private drawnAt = 0;
  readonly element = h(
    'div',
    { class: 'strobe', role: 'img', 'aria-label': 'Strobe: it drifts right when sharp and left when flat' },
    this.surface.canvas,
  );

  update(reading: Reading | undefined, heard: Heard | undefined): void {
    this.motion.update(reading, heard?.faded ? undefined : heard?.target.frequency);
  }

  /** Returns whether the picture is still on its way to the latest reading. */
  draw(inTune: boolean): boolean {
    const now = performance.now();
    const ease = 1 - Math.exp((this.drawnAt - now) / EASE_MS);
    this.drawnAt = now;
    const { context, width, height } = this.surface.begin();
    context.fillStyle = this.surface.color(inTune ? 'good' : 'text');
    let remaining = 0;
    this.shown.forEach((band, row) => {
      const { turns, contrast } = this.motion.bands[row];
      band.turns += ease * (turns - band.turns);
      band.contrast += ease * (contrast - band.contrast);
      remaining += Math.abs(turns - band.turns) + Math.abs(contrast - band.contrast);
      const stripes = STRIPES * band.partial;
      const [top, bottom] = [row, row + 1].map((edge) => Math.round(EDGES[edge] * height));
      const period = width / stripes;
      context.globalAlpha = RESTING_OPACITY + (1 - 2 * RESTING_OPACITY) * band.contrast;
      for (let stripe = -1; stripe <= stripes; stripe++) {
        context.fillRect((stripe + (band.turns % 1)) * period, top, period / 2, bottom - top - GAP_PIXELS);
      }
    });
    return remaining * width > 1;
  }
}
