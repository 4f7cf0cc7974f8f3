// Writes trained weights into the source: tsx test/training/embed.ts WEIGHTS
import { readFileSync, writeFileSync } from 'node:fs';

const PER_LINE = 32;

const weights = [...new Int8Array(readFileSync(process.argv[2]))];
const lines = Array.from({ length: Math.ceil(weights.length / PER_LINE) }, (_, line) =>
  weights.slice(line * PER_LINE, (line + 1) * PER_LINE).join(),
);
writeFileSync(
  'dsp-as/denoise/voice/weights.ts',
  `// Written by test/training/train.sh. docs/denoising.md credits the recordings that these were trained on.
// prettier-ignore
export const WEIGHTS: usize = memory.data<i8>([\n${lines.join(',\n')},\n]);\n`,
);
