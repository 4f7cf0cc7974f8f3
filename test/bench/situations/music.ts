import { nth, type List } from './corpus.js';
import { cutAfterwards, dropouts, fidelity, loss, siSdrGain, type Case } from './figures.js';
import { opening, scene } from './scene.js';

type Cases = Generator<Case>;

const NOISY_SECONDS = 7;

/** Music from the first sample, with no pause in which to learn that there is no noise. */
function* harm(list: List): Cases {
  for (const [seed, piece] of list('music').entries()) {
    yield {
      name: piece.name,
      scene: scene({ wanted: piece.within(), seed }),
      figures: { siSdr: fidelity, dropouts, loss },
    };
  }
}

function* gain(list: List): Cases {
  for (const [index, piece] of list('music').entries()) {
    const wanted = opening(piece.within(), NOISY_SECONDS);
    for (const [turn, snr] of [10, 20].entries()) {
      const noise = nth(list('noise', 'steady'), index + 2 * turn);
      for (const [when, lead] of [
        ['LeadIn', 1.5],
        ['Cold', 0],
      ] as const) {
        yield {
          name: `${piece.name}+${noise.name} ${snr}dB ${when}`,
          scene: scene({ wanted, noise: noise.within(piece.rate()), snr, lead, tail: 1.5, seed: 2 * index + turn }),
          figures: { [`siSdrGain${when}`]: siSdrGain, [`cut${when}`]: cutAfterwards, loss },
        };
      }
    }
  }
}

export const MUSIC = { harm, gain };
