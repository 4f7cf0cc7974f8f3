/** The pixels of a spectrogram: a ring of columns on a mel-like frequency scale. */
import { h } from '../../ui/dom.js';
import { levelBetween } from '../../ui/level-between.js';

const ROWS = 256;
const TOP_HZ = 12000;
/** The scale is linear below this frequency and logarithmic above it. */
const KNEE_HZ = 160;

/** From silence to loud. Lightness rises all the way, so it reads without colour vision too. */
const COLOR_STOPS = ['#070a10', '#10203f', '#14507a', '#159a9c', '#7fe3c0', '#f4fff6'];
export const SILENCE_COLOR = COLOR_STOPS[0];

/** How far up the picture a frequency lies, from 0 to 1. */
export const heightOf = (hz: number): number => Math.log1p(hz / KNEE_HZ) / Math.log1p(TOP_HZ / KNEE_HZ);
const hzAt = (height: number): number => KNEE_HZ * Math.expm1(height * Math.log1p(TOP_HZ / KNEE_HZ));

const contextOf = (width: number, height: number): CanvasRenderingContext2D =>
  h('canvas', { width, height }).getContext('2d') as CanvasRenderingContext2D;

/** A pixel for each byte that an analyser gives. */
function createPalette(): Uint32Array {
  const context = contextOf(256, 1);
  const gradient = context.createLinearGradient(0, 0, 256, 0);
  COLOR_STOPS.forEach((color, index) => gradient.addColorStop(index / (COLOR_STOPS.length - 1), color));
  context.fillStyle = gradient;
  context.fillRect(0, 0, 256, 1);
  return new Uint32Array(context.getImageData(0, 0, 256, 1).data.buffer);
}

export class SpectrumImage {
  private readonly context: CanvasRenderingContext2D;
  private readonly column = new ImageData(1, ROWS);
  private readonly pixels = new Uint32Array(this.column.data.buffer);
  private readonly palette = createPalette();
  private readonly edgesHz = Float32Array.from({ length: ROWS + 1 }, (_, row) => hzAt(1 - row / ROWS));

  constructor(columns: number) {
    this.context = contextOf(columns, ROWS);
  }

  get canvas(): HTMLCanvasElement {
    return this.context.canvas;
  }

  /** Paints an analyser's spectrum into these columns. */
  paint(spectrum: Uint8Array, binHz: number, columns: number[]): void {
    const { edgesHz, palette, pixels } = this;
    for (let row = 0; row < ROWS; row++) {
      const level = levelBetween(spectrum, edgesHz[row + 1] / binHz, edgesHz[row] / binHz);
      pixels[row] = palette[Math.max(0, Math.round(level))];
    }
    for (const column of columns) this.context.putImageData(this.column, column, 0);
  }
}
