export interface Store<Settings> {
  /** The saved settings; undefined if there are none, or they are damaged or of another format version. */
  load(): Settings | undefined;
  save(settings: Settings): void;
}

/**
 * Keeps settings in localStorage as `{ version, settings }`. `check` turns what was found into valid settings, or
 * throws. What a newer format version saved is left as it is.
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
      return saved?.version === version ? attempt(() => check(saved.settings)) : undefined;
    },
    save(settings) {
      const saved = read()?.version;
      if (typeof saved === 'number' && saved > version) return;
      attempt(() => localStorage.setItem(key, JSON.stringify({ version, settings })));
    },
  };
}

/** Storage may be forbidden, full or damaged, and everything must work without it. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
