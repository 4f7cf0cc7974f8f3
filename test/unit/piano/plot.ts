// Draws docs/plots/piano.svg from the corpus in KALMONIC_CORPUS.
import { writeFileSync } from 'node:fs';
import { noteFrequency } from '../../../host/music/index.js';
import type { Trace } from '../../../host/page/lab/plot.js';
import { quantile } from '../../bench/common/stats.js';
import { svgOf } from '../../papers/svg.js';
import { cents } from '../../support/signals.js';
import { measureGrand } from './grand.js';

const { grand, dozen, others, curve, errors } = await measureGrand(process.env.KALMONIC_CORPUS!);

function trace<Key extends { midi: number }>(label: string, role: Trace['role'], keys: Key[], y: (key: Key) => number) {
  const x = Float64Array.from(keys, ({ midi }) => midi - 20);
  return { label, role, x, y: Float64Array.from(keys, y), dots: role !== 'estimate' };
}

const logB = ({ inharmonicity }: { inharmonicity: number }) => Math.log10(inharmonicity);
const asRecorded = ({ midi, hz }: (typeof grand)[number]) => cents(hz, noteFrequency(midi));
const xLabel = 'Key, from A0 = 1 to C8 = 88';
const fitted = [
  trace('Other keys', 'input', others, logB),
  trace('The dozen', 'truth', dozen, logB),
  trace('Fit', 'estimate', curve, logB),
];
const stretched = [
  trace('As recorded', 'input', grand, asRecorded),
  trace('Target', 'estimate', curve, (key) => key.cents),
];
writeFileSync(
  'docs/plots/piano.svg',
  svgOf([
    { title: 'Inharmonicity', xLabel, yLabel: 'log₁₀ B', traces: fitted },
    { title: 'Stretch', xLabel, yLabel: 'Cents', traces: stretched },
  ]),
);
const apart = grand.map((key) => Math.abs(asRecorded(key) - curve[key.midi - 21].cents));
console.log(`B of ${others.length} other keys: median error ${(100 * quantile(errors, 0.5)).toFixed(1)} %`);
console.log(`Targets: A0 ${curve[0].cents.toFixed(1)}, C8 ${curve[87].cents.toFixed(1)} cents`);
console.log(`Median distance from the recorded tuning: ${quantile(apart, 0.5).toFixed(1)} cents`);
