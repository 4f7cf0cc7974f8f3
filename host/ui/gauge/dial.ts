import { formatSigned } from '../format.js';
import { css } from '../styles.js';

export const RANGE_CENTS = 50;
/** The scale is even within about this distance of the note and compressed beyond it. */
const KNEE_CENTS = 10;
const SWEEP_DEGREES = 58;
/** In the units of the view box, whose origin is the needle's pivot. */
const RADIUS = 170;
const LABELLED_CENTS = [0, 5, 10, 20, 50];
const MINOR_CENTS = [1, 2, 3, 4, 6, 7, 8, 9, 15, 25, 30, 35, 40, 45];

export const DIAL_STYLES = css`
  .dial {
    display: block;
    width: 100%;
    overflow: visible;
    fill: none;
    stroke: var(--muted);
    stroke-linecap: round;
  }
  .dial text {
    fill: var(--muted);
    stroke: none;
    font-size: 11px;
    text-anchor: middle;
  }
  @container (max-width: 14rem) {
    .dial text {
      font-size: 15px;
    }
  }
  .dial .major {
    stroke: var(--text);
    stroke-width: 2;
  }
  .dial .zone {
    opacity: 0.25;
    stroke: var(--good);
    stroke-width: 22;
    stroke-linecap: butt;
  }
  .needle {
    fill: var(--verdict);
    stroke: var(--surface);
    stroke-width: 1.5;
    stroke-linejoin: round;
    transition: rotate 0.12s linear;
  }
  @media (forced-colors: active) {
    .dial,
    .dial :is(.major, .zone) {
      stroke: CanvasText;
    }
    .dial :is(text, .needle) {
      fill: CanvasText;
    }
  }
`;

/** Where an offset lies on the scale, from −1 to 1. */
export function scalePosition(cents: number): number {
  return Math.max(-1, Math.min(1, Math.asinh(cents / KNEE_CENTS) / Math.asinh(RANGE_CENTS / KNEE_CENTS)));
}

function svg(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

function point(cents: number, radius: number): [x: number, y: number] {
  const radians = (scalePosition(cents) * SWEEP_DEGREES * Math.PI) / 180;
  return [radius * Math.sin(radians), -radius * Math.cos(radians)];
}

const bothSides = (offsets: number[]): number[] => [...new Set(offsets.flatMap((cents) => [cents, -cents]))];
const ticks = (offsets: number[], length: number): string =>
  bothSides(offsets)
    .map((cents) => `M${point(cents, RADIUS)}L${point(cents, RADIUS - length)}`)
    .join('');

function label(cents: number): SVGElement {
  const [x, y] = point(cents, RADIUS + 16);
  return svg('text', { x, y: y + 4 }, formatSigned(cents));
}

/** The needle and its scale of cents. */
export class Dial {
  private readonly needle = svg('path', { class: 'needle', d: `M0,${-RADIUS - 4}l6,46a6,6 0 0 1 -12,0z` });
  private readonly zone = svg('path', { class: 'zone' });
  private tolerance = 0;
  readonly element = svg(
    'svg',
    { class: 'dial', viewBox: '-172 -196 344 186', 'aria-hidden': 'true' },
    this.zone,
    svg('path', { d: ticks(MINOR_CENTS, 9) }),
    svg('path', { class: 'major', d: ticks(LABELLED_CENTS, 17) }),
    ...bothSides(LABELLED_CENTS).map(label),
    this.needle,
  );

  /** Shades this many cents on either side of the note. */
  shade(tolerance: number): void {
    if (tolerance === this.tolerance) return;
    this.tolerance = tolerance;
    const middle = RADIUS - 9;
    this.zone.setAttribute('d', `M${point(-tolerance, middle)}A${middle},${middle} 0 0 1 ${point(tolerance, middle)}`);
  }

  point(cents: number): void {
    this.needle.style.rotate = `${scalePosition(cents) * SWEEP_DEGREES}deg`;
  }
}
