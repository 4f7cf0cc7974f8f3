// Measures the built package in Chromium. The machine must be idle.
import { parseArgs } from 'node:util';
import { creationTable, instancesTable } from './capacity.js';
import { enduranceTable } from './endurance.js';

const USAGE = 'Usage: npx tsx test/bench/browser/main.ts [create] [instances] [live] [--seconds 5] [--minutes 10]';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '5' }, minutes: { type: 'string', default: '10' } },
});
const [seconds, minutes] = [values.seconds, values.minutes].map(Number);
const parts = new Map([
  ['create', creationTable],
  ['instances', () => instancesTable(seconds)],
  ['live', () => enduranceTable(minutes)],
]);

if (!(seconds > 0 && minutes > 0) || positionals.some((name) => !parts.has(name))) {
  console.error(USAGE);
  process.exit(2);
}
for (const [name, measure] of parts) {
  if (positionals.length === 0 || positionals.includes(name)) process.stdout.write(await measure());
}
