import { h } from './dom.js';
import type { ColorName } from './theme.js';

/** Resolving a colour forces a style pass, so it is kept this long. A change of theme still shows at once to the eye. */
const COLOR_LIFE_MS = 250;

/** A canvas that is sharp on any screen and knows the theme. Give `canvas` its size in CSS. */
export class Surface {
  readonly canvas = h('canvas', { 'aria-hidden': 'true' });
  private readonly colors = new Map<ColorName, string>();
  private colorsResolvedAt = 0;

  /** Clears the canvas, and returns a context that draws in CSS pixels. */
  begin(): { context: CanvasRenderingContext2D; width: number; height: number } {
    const { canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    return { context, width, height };
  }

  /** Has each colour resolved afresh. */
  forget(): void {
    this.colors.clear();
    this.colorsResolvedAt = performance.now();
  }

  /** A theme colour in a form that a canvas takes. */
  color(name: ColorName): string {
    if (performance.now() - this.colorsResolvedAt > COLOR_LIFE_MS) this.forget();
    let color = this.colors.get(name);
    if (!color) {
      this.canvas.style.color = `var(--${name})`;
      color = getComputedStyle(this.canvas).color;
      this.colors.set(name, color);
    }
    return color;
  }
}
