/** The DOM cannot say whether a target has listeners, so this keeps a list beside its own. */

type Listener = EventListenerOrEventListenerObject | null;
type Options = boolean | AddEventListenerOptions | undefined;

interface Entry {
  type: string;
  listener: Listener;
  capture: boolean;
}

const settingsOf = (options: Options): AddEventListenerOptions =>
  typeof options === 'object' && options !== null ? options : { capture: options };

/** Calls `onChange` when `target` gets its first listener for any of `types`, and when it loses its last. */
export function watchListeners(
  target: EventTarget,
  types: readonly string[],
  onChange: (hasListener: boolean) => void,
): void {
  const add = target.addEventListener.bind(target);
  const remove = target.removeEventListener.bind(target);
  const entries = new Set<Entry>();
  const find = (type: string, listener: Listener, options: Options): Entry | undefined =>
    [...entries].find(
      (entry) => entry.type === type && entry.listener === listener && entry.capture === !!settingsOf(options).capture,
    );
  const forget = (entry: Entry | undefined): void => {
    if (entry && entries.delete(entry) && entries.size === 0) onChange(false);
  };

  target.addEventListener = (type: string, listener: Listener, options?: Options): void => {
    const { capture, once, signal } = settingsOf(options);
    if (types.includes(type) && listener && !signal?.aborted && !find(type, listener, options)) {
      const entry = { type, listener, capture: !!capture };
      // Added first, so that a listener that adds itself again as it runs is a new entry.
      if (once) add(type, () => forget(entry), { capture, once });
      signal?.addEventListener('abort', () => forget(entry), { once: true });
      if (entries.add(entry).size === 1) onChange(true);
    }
    add(type, listener, options);
  };
  target.removeEventListener = (type: string, listener: Listener, options?: Options): void => {
    remove(type, listener, options);
    forget(find(type, listener, options));
  };
}
