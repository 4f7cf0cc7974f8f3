// Whether existing files may be replaced, settled once and before any work.
import type { Options } from './arguments.js';
import { listed } from './failure.js';
import { identityOf, isStream, statsOf } from './tasks.js';
import { canAsk, confirm } from './terminal.js';

const MAX_NAMED = 5;

interface Paths {
  inPath: string;
  outPath: string;
  mayReplace?: boolean;
}

/** An output that is the input is refused whatever the answer. */
const replacesFile = ({ inPath, outPath }: Paths): boolean =>
  !isStream(outPath) && statsOf(outPath) !== undefined && (identityOf(outPath) ?? NaN) !== identityOf(inPath);

function question(paths: string[]): string {
  const more = paths.length - MAX_NAMED;
  const names = listed([...paths.slice(0, MAX_NAMED), ...(more > 0 ? [`${more} more`] : [])]);
  return paths.length === 1 ? `${names} exists. Replace it?` : `${names} exist. Replace them?`;
}

/**
 * At a terminal the user is asked. A script cannot answer, so its files are replaced without asking: those are the
 * `unannounced` ones, which are to be named afterwards.
 */
export async function confirmOverwrite<Task extends Paths>(
  tasks: Task[],
  { yes, 'no-clobber': noClobber }: Options,
): Promise<{ tasks: Task[]; unannounced: Set<string> }> {
  const existing = tasks.filter(replacesFile).map(({ outPath }) => outPath);
  const isAsked = !yes && !noClobber && canAsk();
  const agreed = new Set(isAsked && existing.length > 0 && (await confirm(question(existing))) ? existing : []);
  const mayReplace = (path: string): boolean => isStream(path) || (isAsked ? agreed.has(path) : !noClobber);
  return {
    tasks: tasks.map((task) => ({ ...task, mayReplace: mayReplace(task.outPath) })),
    unannounced: new Set(yes || isAsked ? [] : existing),
  };
}
