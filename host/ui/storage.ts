import { attempt } from './attempt.js';

export interface Store<Settings> {
  /** The saved settings; undefined if there are none, or they are damaged or of a newer format version. */
  load(): Settings | undefined;
  /** Returns whether they were kept. */
  save(settings: Settings): boolean;
}

/**
 * Keeps settings in localStorage as `{ version, settings }`. `check` turns what was found in this or an earlier version
 * into valid settings, or throws. What a newer format version saved is left as it is. Storage may be forbidden, full or damaged, and
 * everything must work without it.
 */
export function createStore<Settings>(
  name: string,
  version: number,
  check: (found: unknown) => Settings,
): Store<Settings> {
  const key = `kalmonic.${name}`;
  const read = (): { version?: unknown; settings?: unknown } | undefined =>
    attempt(() => JSON.parse(localStorage.getItem(key) ?? ''));
  return {
    load() {
      const saved = read();
      const found = saved?.version as number;
      const isKnown = Number.isInteger(found) && found >= 1 && found <= version;
      return isKnown ? attempt(() => check(saved?.settings)) : undefined;
    },
    save(settings) {
      const saved = read()?.version;
      if (typeof saved === 'number' && saved > version) return false;
      const write = (): boolean => {
        localStorage.setItem(key, JSON.stringify({ version, settings }));
        return true;
      };
      return attempt(write) ?? false;
    },
  };
}
