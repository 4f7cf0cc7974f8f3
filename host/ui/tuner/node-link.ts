import { DEFAULTS, type KalmonicParameters } from '../../../worklet/parameters.js';
import type { Reading } from '../../../worklet/reading.js';
import { toRatio } from '../../music/cents.js';
import type { KalmonicNode } from '../../node/index.js';

/** A fifth either way: room for a slack string, and none for a wrong octave. */
const LOCK_RATIO = toRatio(700);

/** A Kalmonic node on any kind of context. */
export type TunerNode = KalmonicNode<object>;

/** Takes a node's readings and, for string lock, borrows its pitch range. */
export class NodeLink {
  private ownRange?: Pick<KalmonicParameters, 'minPitch' | 'maxPitch'>;
  private readonly listener = ({ detail }: CustomEvent<Reading>): void => this.onReading(detail);

  constructor(
    private readonly node: TunerNode,
    private readonly onReading: (reading: Reading) => void,
  ) {
    node.addEventListener('reading', this.listener);
  }

  /** Narrows the search to around `frequency`, or gives the range back. A node that is denoising is left alone. */
  focus(frequency: number | undefined): void {
    const { mode, minPitch, maxPitch } = this.node.settings;
    const inReach = frequency !== undefined && frequency > DEFAULTS.minPitch && frequency < DEFAULTS.maxPitch;
    let range = this.ownRange;
    if (inReach && mode === 'tuner') {
      this.ownRange ??= { minPitch, maxPitch };
      range = {
        minPitch: Math.max(DEFAULTS.minPitch, frequency / LOCK_RATIO),
        maxPitch: Math.min(DEFAULTS.maxPitch, frequency * LOCK_RATIO),
      };
    } else this.ownRange = undefined;
    try {
      if (range) this.node.set(range);
    } catch {
      // Its owner has disposed of it, so there is no range left to set.
    }
  }

  close(): void {
    this.focus(undefined);
    this.node.removeEventListener('reading', this.listener);
  }
}
