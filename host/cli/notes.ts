import { extname } from 'node:path';
import { A4_KEY, velocityOf } from '../../worklet/notes/keys.js';
import { SEMITONE_CENTS, toCents } from '../util/cents.js';
import { midiFileOf, type KeyedNote } from '../analysis/notes/midi-file.js';
import { transcribe } from '../analysis/notes/transcribe.js';
import type { PlayedNote } from '../analysis/notes/transcriber.js';
import type { Job } from './arguments.js';
import { UsageError } from './failure.js';
import type { Input } from './input.js';
import { analysisInput, openJobInput } from './analysis-input.js';
import { openOutput } from './output.js';
import { confirmOverwrite } from './replacing.js';
import { JSON_ARRAY, csv, printRows, rounded, type Row } from './rows.js';
import { isStream } from './tasks.js';
import { say, warn } from './terminal.js';

const COLUMNS = ['start', 'end', 'key', 'cents', 'frequency', 'velocity'];

type Note = PlayedNote & KeyedNote & { cents: number };

async function notesOf(input: Input, { parameters, options }: Job): Promise<Note[]> {
  const { channels, blocks } = analysisInput(input, options);
  const played = await transcribe(
    blocks,
    { ...parameters, sampleRate: input.format.sampleRate, channels },
    options['min-note'],
  );
  return played.map((note) => {
    const fromA4 = toCents(note.frequency / (options.a4 as number));
    const semitones = Math.round(fromA4 / SEMITONE_CENTS);
    return {
      ...note,
      start: Math.max(0, note.start),
      key: A4_KEY + semitones,
      cents: fromA4 - SEMITONE_CENTS * semitones,
    };
  });
}

const rowOf = ({ start, end, key, cents, frequency, peak }: Note): Row => ({
  start: rounded(start, 3),
  end: rounded(end, 3),
  key,
  cents: rounded(cents, 1),
  frequency: rounded(frequency, 3),
  velocity: velocityOf(peak),
});

function checkTarget(outPath: string, { options }: Job): void {
  if (options.json) throw new UsageError('--json prints to standard output, so it takes no OUT');
  if (outPath === '-' && process.stdout.isTTY) throw new UsageError('OUT is "-", but standard output is a terminal');
  // A second recording, as from a wildcard, must not be written over.
  if (!isStream(outPath) && !/^\.midi?$/i.test(extname(outPath))) {
    throw new UsageError(`OUT must be named .mid or .midi, not "${outPath}"; without OUT the notes are printed`);
  }
}

async function save(outPath: string, job: Job): Promise<void> {
  checkTarget(outPath, job);
  const { tasks, unannounced } = await confirmOverwrite(
    [{ inPath: job.paths[0], outPath, mayReplace: false }],
    job.options,
  );
  const input = await openJobInput(job);
  const output = openOutput(outPath, input.identity, tasks[0].mayReplace);
  const found = await notesOf(input, job);
  await output.write(midiFileOf(found));
  output.commit();
  if (found.length === 0) warn(`no note was found in ${input.name}`);
  if (job.options.quiet) return;
  if (unannounced.has(outPath)) say(`replaced the existing ${outPath}`);
  say(`${output.name}: ${found.length} note${found.length === 1 ? '' : 's'}`);
}

/** `kalmonic notes IN [OUT]` */
export async function notes(job: Job): Promise<void> {
  if (job.paths.length > 1) return save(job.paths[1], job);
  const input = await openJobInput(job);
  const rows = (await notesOf(input, job)).map(rowOf);
  await printRows([rows], job.options.json ? JSON_ARRAY : csv(COLUMNS), input);
}
