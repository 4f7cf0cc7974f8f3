import { h } from '../../ui/dom.js';
import { KalmonicTuner } from '../../ui/tuner/index.js';
import type { Shell, View } from '../shell/view-api.js';

/** The Tuner tab: the embeddable element, following the page's node. */
export function createView({ sources }: Shell): View {
  const tuner = new KalmonicTuner();
  for (const name of ['external', 'persist', 'steer']) tuner.toggleAttribute(name);
  const element = h('div');
  let heardKind = sources.kind;
  return {
    element,
    show: () => element.append(tuner),
    start({ node }) {
      // The demo's guitar is not the user's.
      if (sources.kind !== heardKind) tuner.reset();
      heardKind = sources.kind;
      tuner.node = node;
    },
    stop: () => (tuner.node = null),
    // Leaving the document silences its reference tone.
    hide: () => tuner.remove(),
  };
}
