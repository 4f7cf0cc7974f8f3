// Runs the steps in build/ in order. Arguments choose steps by name: `npm run build -- realtime`.
import { readdirSync, rmSync } from 'node:fs';

const folder = new URL('build/', import.meta.url);
const steps = readdirSync(folder)
  .sort()
  .map((file) => ({ file, name: file.replace(/^\d+-|\.ts$/g, '') }));
const wanted = process.argv.slice(2);

const unknown = wanted.find((name) => !steps.some((step) => step.name === name));
if (unknown) throw new Error(`No build step "${unknown}". The steps are ${steps.map(({ name }) => name).join(', ')}.`);
if (wanted.length === 0) rmSync('dist', { recursive: true, force: true });

for (const { file, name } of steps) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  console.error(`Building ${name}`);
  // Left uncaught, an error would be rethrown from inside Zopfli, and Node would print all of its one line.
  await import(new URL(file, folder).href).catch((error: unknown) => {
    console.error(error);
    process.exit(1);
  });
}
