import { h } from '../../ui/dom.js';
import { KalmonicTuner } from '../../ui/tuner/index.js';
import type { View } from '../view.js';

/** The Tuner tab: the embeddable element, following the page's node. */
export function createView(): View {
  const tuner = new KalmonicTuner();
  for (const name of ['external', 'persist', 'steer']) tuner.toggleAttribute(name);
  const element = h('div');
  return {
    element,
    show: () => element.append(tuner),
    start: ({ node }) => (tuner.node = node),
    stop: () => (tuner.node = null),
    // Leaving the document silences its reference tone.
    hide: () => tuner.remove(),
  };
}
