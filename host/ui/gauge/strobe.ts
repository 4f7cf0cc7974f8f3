import type { Reading } from '../../../worklet/reading.js';
import { h } from '../dom.js';
import { css } from '../styles.js';
import { Surface } from '../surface.js';
import type { StableNote } from '../../analysis/stabiliser.js';
import { StrobeBands } from './strobe-bands.js';

/** Stripes across the first partial's band. Higher partials have more, so that all bands drift at one speed. */
const STRIPES = 4;
/** Where each band starts and the last ends, as shares of the height. The first partial is the one being tuned. */
const EDGES = [0, 0.56, 0.8, 1];
const GAP_PIXELS = 2;
const RESTING_OPACITY = 0.1;
/** Readings and frames do not arrive in step, so the picture eases towards the latest reading. */
const EASE_MS = 45;

export const STROBE_STYLES = css`
  .strobe {
    height: 3.5rem;
    margin-top: 0.75rem;
    overflow: hidden;
    border-radius: var(--control-radius);
    mask-image: linear-gradient(90deg, transparent, #000 15%, #000 85%, transparent);
  }
  canvas {
    display: block;
    width: 100%;
    height: 100%;
  }
  @media (height < 40rem) {
    .strobe {
      height: 1.75rem;
      margin-top: 0.375rem;
    }
  }
`;

/** Stripes that drift right when the note is sharp, left when it is flat, and stand still when it is in tune. */
export class Strobe {
  private readonly surface = new Surface();
  private readonly motion = new StrobeBands();
  private readonly shown = this.motion.bands.map((band) => ({ ...band }));
  private edges = EDGES;
  private drawnAt = 0;
  readonly element = h(
    'div',
    { class: 'strobe', role: 'img', 'aria-label': 'Strobe: it drifts right when sharp and left when flat' },
    this.surface.canvas,
  );

  /** With a `partial`, it shows that one alone. */
  update(reading: Reading | undefined, note: StableNote | undefined, partial?: number): void {
    this.edges = partial ? [0, 1] : EDGES;
    this.motion.update(reading, note?.faded ? undefined : note?.target.frequency, partial);
  }

  /** Returns whether the picture is still easing towards the latest reading. */
  draw(inTune: boolean): boolean {
    const now = performance.now();
    const ease = 1 - Math.exp((this.drawnAt - now) / EASE_MS);
    this.drawnAt = now;
    const { context, width, height } = this.surface.begin();
    context.fillStyle = this.surface.color(inTune ? 'good' : 'text');
    let remaining = 0;
    this.shown.slice(0, this.edges.length - 1).forEach((band, row) => {
      const { cycles, contrast } = this.motion.bands[row];
      band.cycles += ease * (cycles - band.cycles);
      band.contrast += ease * (contrast - band.contrast);
      remaining += Math.abs(cycles - band.cycles) + Math.abs(contrast - band.contrast);
      const stripes = STRIPES * band.partial;
      const [top, bottom] = [row, row + 1].map((edge) => Math.round(this.edges[edge] * height));
      const period = width / stripes;
      context.globalAlpha = RESTING_OPACITY + (1 - 2 * RESTING_OPACITY) * band.contrast;
      for (let stripe = -1; stripe <= stripes; stripe++) {
        context.fillRect((stripe + (band.cycles % 1)) * period, top, period / 2, bottom - top - GAP_PIXELS);
      }
    });
    return remaining * width > 1;
  }
}
