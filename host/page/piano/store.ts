import { attempt } from '../../ui/attempt.js';
import { createStore, type Store, type Unreadable } from '../../ui/storage.js';
import { checkPiano, PIANO_VERSION, type Piano } from './piano.js';

const PREFIX = 'kalmonic.piano.';
const STEPS_VERSION = 1;

export type Step = 'measure' | 'tune';

/** The step that was chosen for each piano, by its ID. */
type Steps = Record<string, Step | undefined>;

const checkSteps = (found: unknown): Steps =>
  Object.fromEntries(Object.entries(found as object).filter(([, step]) => step === 'measure' || step === 'tune'));

const storeOf = (id: string): Store<Piano> => createStore(`piano.${id}`, PIANO_VERSION, checkPiano);

const savedIds = (): string[] =>
  (attempt(() => Object.keys(localStorage)) ?? []).flatMap((key) =>
    key.startsWith(PREFIX) ? key.slice(PREFIX.length) : [],
  );

/** The saved pianos. Each has its own storage entry, so a damaged entry or another window cannot lose the others. */
export class PianoStore {
  /** Pianos that could not be stored, kept in memory until the page closes. */
  private readonly unsaved = new Map<string, Piano>();
  private readonly steps = createStore('piano-steps', STEPS_VERSION, checkSteps);

  /** Each piano by its ID, in the order of their names. */
  all(): Map<string, Piano> {
    const entries = [...savedIds(), ...this.unsaved.keys()].map((id) => [id, this.load(id)] as const);
    const found = entries.filter((entry): entry is [string, Piano] => !!entry[1]);
    return new Map(found.sort(([, a], [, b]) => a.name.localeCompare(b.name, undefined, { numeric: true })));
  }

  /** The entries that cannot be opened, by their IDs. */
  unreadable(): Map<string, Unreadable> {
    const entries = savedIds().map((id) => [id, storeOf(id).unreadable()] as const);
    return new Map(entries.filter((entry): entry is [string, Unreadable] => !!entry[1]));
  }

  load(id: string): Piano | undefined {
    return this.unsaved.get(id) ?? storeOf(id).load();
  }

  /** Returns whether it was written to storage. */
  save(id: string, piano: Piano): boolean {
    const isKept = storeOf(id).save(piano);
    if (isKept) this.unsaved.delete(id);
    else this.unsaved.set(id, piano);
    return isKept;
  }

  delete(id: string): void {
    this.unsaved.delete(id);
    attempt(() => localStorage.removeItem(PREFIX + id));
    if (this.stepOf(id)) this.setStep(id, undefined);
  }

  stepOf(id: string): Step | undefined {
    return this.steps.load()?.[id];
  }

  setStep(id: string, step: Step | undefined): void {
    this.steps.save({ ...this.steps.load(), [id]: step });
  }

  /** Calls `onChange` whenever another window changes a piano or its step. */
  follow(onChange: () => void): void {
    this.steps.follow(onChange);
    addEventListener('storage', ({ key }) => (key === null || key.startsWith(PREFIX)) && onChange());
  }
}
