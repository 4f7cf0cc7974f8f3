// The recorded grand of the corpus: a dozen keys are measured as the page does, and predict the others.
// `npx tsx test/unit/piano/plot.ts` prints the figures and draws the manual's picture.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { stretchCurve } from '../../../host/music/index.js';
import { SUGGESTED_KEYS } from '../../../host/page/common/piano-keys.js';
import { listen } from './listen.js';

const SECONDS = 2.5;

export async function measureGrand(corpus: string) {
  const notes: { file: string; instrument: string; midi: number; hz: number }[] = JSON.parse(
    readFileSync(`${corpus}/rooms/manifest.json`, 'utf8'),
  ).notes;
  const grand = notes.filter(({ instrument }) => instrument === 'piano-grand').sort((a, b) => a.midi - b.midi);
  const measured: { midi: number; inharmonicity: number }[] = [];
  for (const { file, midi } of grand) {
    const flags = ['-v', 'error', '-i', `${corpus}/rooms/${file}`, ...`-t ${SECONDS} -ar 48000 -f f32le -`.split(' ')];
    const { record } = await listen(new Float32Array(Uint8Array.from(execFileSync('ffmpeg', flags)).buffer));
    if (record.inharmonicity && record.midi === midi) measured.push({ midi, inharmonicity: record.inharmonicity });
  }
  const dozen = SUGGESTED_KEYS.map((wanted) =>
    measured.reduce((best, key) => (Math.abs(key.midi - wanted) < Math.abs(best.midi - wanted) ? key : best)),
  );
  const others = measured.filter((key) => !dozen.includes(key));
  const curve = stretchCurve(dozen);
  const errors = others.map(({ midi, inharmonicity }) => Math.abs(curve[midi - 21].inharmonicity / inharmonicity - 1));
  return { grand, dozen, others, curve, errors };
}
