// Draws plots side by side as one SVG, so that the docs' figures need no browser.
import { spanOf, xSpanOf, type Plot, type Trace } from '../../host/page/lab/plot.js';

const PANEL = { width: 440, height: 300, left: 60, right: 12, top: 30, bottom: 64 };
const STROKES = {
  input: 'stroke="#8a93a3"',
  truth: 'stroke="#b36b00" stroke-width="2" stroke-dasharray="5 4"',
  estimate: 'stroke="#00706b" stroke-width="1.5"',
};
const MAX_POINTS = 1000;

const text = (x: number, y: number, content: string | number, more = 'text-anchor="middle"') =>
  `<text x="${x.toFixed(0)}" y="${y.toFixed(0)}" ${more}>${String(content).replace(/[&<]/g, (c) => `&#${c.charCodeAt(0)};`)}</text>`;

function ticks([low, high]: number[]) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= (high - low) / 6)!;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => +((first + i) * step).toPrecision(6));
}

/** Of a long trace, the lowest and the highest point of each stretch, so that narrow peaks survive. */
function indicesOf({ y }: Trace) {
  const stride = Math.ceil(y.length / (MAX_POINTS / 2));
  const kept = new Set<number>();
  for (let from = 0; from < y.length; from += stride) {
    const stretch = y.subarray(from, from + stride);
    for (const pick of [Math.min, Math.max]) kept.add(from + stretch.indexOf(pick(...stretch)));
  }
  return [...kept].sort((a, b) => a - b);
}

function panel(plot: Plot) {
  const { width, height, left, right, top, bottom } = PANEL;
  const [across, down] = [width - left - right, height - top - bottom];
  const xSpan = xSpanOf(plot, across / down);
  const ySpan = plot.yRange ?? spanOf(plot.traces.map(({ y }) => y));
  const toX = (x: number) => +(left + (across * (x - xSpan[0])) / (xSpan[1] - xSpan[0])).toFixed(1);
  const toY = (y: number) => +(top + (down * (ySpan[1] - Math.max(y, ySpan[0]))) / (ySpan[1] - ySpan[0])).toFixed(1);
  const grid = [
    ...ticks(xSpan).map((x) => `M${toX(x)} ${top}v${down}`),
    ...ticks(ySpan).map((y) => `M${left} ${toY(y)}h${across}`),
  ];
  const traces = plot.traces.flatMap((trace, index) => {
    const points = indicesOf(trace).map((i) => `${toX(trace.x[i])} ${toY(trace.y[i])}`);
    const path = trace.dots ? points.map((point) => `M${point}m-2 -2h4v4h-4z`).join('') : `M${points.join(' ')}`;
    const key = left + (index * across) / plot.traces.length;
    return [
      `<path fill="none" ${STROKES[trace.role]} d="${path}M${key.toFixed(0)} ${height - 14}h20"/>`,
      text(key + 25, height - 10, trace.label, 'text-anchor="start"'),
    ];
  });
  return [
    `<path stroke="#e3e7ee" d="${grid.join('')}"/>`,
    ...ticks(xSpan).map((x) => text(toX(x), top + down + 15, x)),
    ...ticks(ySpan).map((y) => text(left - 5, toY(y) + 4, y, 'text-anchor="end"')),
    text(left, top - 12, plot.title, 'font-weight="bold"'),
    text(left + across / 2, top + down + 32, plot.xLabel),
    text(-top - down / 2, 14, plot.yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    ...traces,
  ].join('\n');
}

export function svgOf(plots: Plot[]) {
  const size = `width="${PANEL.width * plots.length}" height="${PANEL.height}"`;
  const panels = plots.map((plot, i) => `<g transform="translate(${i * PANEL.width})">\n${panel(plot)}\n</g>`);
  const box = `viewBox="0 0 ${PANEL.width * plots.length} ${PANEL.height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${box} font-family="sans-serif" font-size="12">
<rect ${size} fill="#fff"/>
${panels.join('\n')}
</svg>
`;
}
