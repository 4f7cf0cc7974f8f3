import type { Reading } from '../../../worklet/reading.js';
import type { KalmonicNode } from '../../node/index.js';

/** A node that sends no reading for this long has been suspended or disposed of, and its last note must not stay up. */
const SILENT_MS = 1500;

/** A Kalmonic node on any kind of context. */
export type TunerNode = KalmonicNode<object>;

/** Forwards a node's readings, and `undefined` when they stop. Returns the function that unsubscribes. */
export function linkNode(node: TunerNode, onReading: (reading?: Reading) => void): () => void {
  let watchdog: ReturnType<typeof setTimeout> | undefined;
  const listener = ({ detail }: CustomEvent<Reading>): void => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => onReading(), SILENT_MS);
    onReading(detail);
  };
  node.addEventListener('reading', listener);
  return () => {
    clearTimeout(watchdog);
    node.removeEventListener('reading', listener);
  };
}
