// `npm run soak`: hours of mixed audio through one engine, offline. docs/benchmark.md says what is checked.
import { parseArgs } from 'node:util';
import { MODES } from './common/kalmonic.js';
import { mapValues } from './common/stats.js';
import { fixed, table } from './common/table.js';
import { inspectableModule } from './soak/health.js';
import { soak } from './soak/run.js';

const FEWEST_HOURS = 0.05;
const USAGE = `Usage: npm run soak -- [options]

  --hours N    hours of audio for each mode, from ${FEWEST_HOURS} (default: 8)
  --mode NAME  ${MODES.join(', ')}; may be repeated (default: all)`;

async function main(): Promise<void> {
  const { values: options } = parseArgs({
    options: {
      hours: { type: 'string', default: '8' },
      mode: { type: 'string', multiple: true },
      help: { type: 'boolean' },
    },
  });
  if (options.help) return console.log(USAGE);
  const hours = Number(options.hours);
  if (!(hours >= FEWEST_HOURS && hours < Infinity))
    throw new Error(`--hours cannot be "${options.hours}".\n\n${USAGE}`);
  const unknown = options.mode?.find((name) => !MODES.some((mode) => mode === name));
  if (unknown !== undefined) throw new Error(`There is no mode "${unknown}".\n\n${USAGE}`);

  const module = await inspectableModule();
  for (const mode of MODES.filter((name) => options.mode?.includes(name) ?? true)) {
    const { first, last, least, faults } = await soak(module, mode, 3600 * hours);
    const rows = Object.entries({ first, last }).map(([minute, scores]) => ({
      minute,
      ...mapValues(scores, (score) => fixed(score, 3)),
    }));
    process.stdout.write(table(`${mode} mode, ${hours} h`, rows));
    console.log(`Least Cholesky pivot: NHE ${least.nhe.toPrecision(2)}, hum clock ${least.hum.toPrecision(2)}.`);
    console.log(faults.length > 0 ? `FAILED: ${faults.join('; ')}.\n` : 'Passed.\n');
    if (faults.length > 0) process.exitCode = 1;
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
