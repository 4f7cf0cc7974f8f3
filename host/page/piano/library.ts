import { attempt } from '../../ui/attempt.js';
import { createStore, type Store } from '../../ui/storage.js';
import { checkPiano, PIANO_VERSION, type Piano } from './piano.js';

const PREFIX = 'kalmonic.piano.';

const storeOf = (id: string): Store<Piano> => createStore(`piano.${id}`, PIANO_VERSION, checkPiano);

/** The saved pianos. Each has an entry of its own, so that neither a damaged one nor another window costs the rest. */
export class Library {
  /** Those that storage would not take are kept until the page closes. */
  private readonly unsaved = new Map<string, Piano>();

  /** Each piano by its ID, in the order of their names. */
  all(): Map<string, Piano> {
    const entries = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) ?? [];
    const saved = entries.map((key) => key.slice(PREFIX.length)).map((id) => [id, storeOf(id).load()] as const);
    const found = [...new Map([...saved, ...this.unsaved])].filter((entry): entry is [string, Piano] => !!entry[1]);
    return new Map(found.sort(([, a], [, b]) => a.name.localeCompare(b.name, undefined, { numeric: true })));
  }

  /** Returns whether it will outlast the page. */
  save(id: string, piano: Piano): boolean {
    const isKept = storeOf(id).save(piano);
    if (isKept) this.unsaved.delete(id);
    else this.unsaved.set(id, piano);
    return isKept;
  }

  delete(id: string): void {
    this.unsaved.delete(id);
    attempt(() => localStorage.removeItem(PREFIX + id));
  }
}
