import { attempt } from './attempt.js';

/** An entry that cannot be opened. */
export interface Unreadable {
  readonly text: string;
  readonly reason: string;
}

export interface Store<Settings> {
  /** The saved settings; undefined if there are none, or they are damaged or of a newer format version. */
  load(): Settings | undefined;
  /** What is saved, if `load` cannot open it. */
  unreadable(): Unreadable | undefined;
  /**
   * Saves the fields that have changed since the last `load` or `save`, and leaves the others as another window may
   * have set them. Returns whether they were kept.
   */
  save(settings: Settings): boolean;
  /** Passes on what another window saves, or has saved since the last `load` or `save`. Returns the function that ends this. */
  follow(onChange: (settings: Settings) => void): () => void;
}

type Fields = Record<string, unknown>;

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/**
 * Keeps settings in localStorage as `{ version, settings }`. `check` turns what was found in this or an earlier version
 * into valid settings, or throws. What a newer format version saved is left as it is. Storage may be forbidden, full or damaged, and
 * everything must work without it.
 */
export function createStore<Settings extends object>(
  name: string,
  version: number,
  check: (found: unknown) => Settings,
): Store<Settings> {
  const key = `kalmonic.${name}`;
  /** The settings as this window last had them. */
  let known: Settings | undefined;

  function read(): { found?: Fields; settings?: Settings; isNewer?: boolean; unreadable?: Unreadable } {
    const text = attempt(() => localStorage.getItem(key));
    if (typeof text !== 'string') return {};
    const saved = attempt(() => JSON.parse(text));
    const isNewer = typeof saved?.version === 'number' && saved.version > version;
    try {
      if (isNewer) throw new Error('A later version of Kalmonic saved it');
      if (!Number.isInteger(saved?.version) || saved.version < 1) throw new Error('Its text is damaged');
      return { found: saved.settings, settings: check(saved.settings) };
    } catch (error) {
      return { isNewer, unreadable: { text, reason: (error as Error).message } };
    }
  }

  function merge(found: Fields, settings: Settings): object {
    const [before, after] = [known ?? {}, check(settings)] as Fields[];
    const changed = Object.keys({ ...before, ...after }).filter((field) => !isSame(before[field], after[field]));
    const merged = { ...found, ...Object.fromEntries(changed.map((field) => [field, (settings as Fields)[field]])) };
    check(merged);
    return merged;
  }

  return {
    load() {
      const { settings } = read();
      known = structuredClone(settings ?? attempt(() => check({})));
      return settings;
    },
    unreadable: () => read().unreadable,
    save(settings) {
      const { found, isNewer } = read();
      if (isNewer) return false;
      const write = (): boolean => {
        // If two windows' changes conflict, the later window's settings win.
        const merged = attempt(() => found && merge(found, settings)) || settings;
        localStorage.setItem(key, JSON.stringify({ version, settings: merged }));
        known = attempt(() => structuredClone(check(settings)));
        return true;
      };
      return attempt(write) ?? false;
    },
    follow(onChange) {
      const refresh = (event?: StorageEvent): void => {
        const settings = !event || event.key === key ? read().settings : undefined;
        if (!settings || isSame(settings, known)) return;
        known = structuredClone(settings);
        onChange(settings);
      };
      refresh();
      addEventListener('storage', refresh);
      return () => removeEventListener('storage', refresh);
    },
  };
}
