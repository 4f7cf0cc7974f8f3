// What goes wrong for a voice. Each measure yields its cases.
import { toSamples } from '../common/stream.js';
import { nth, type Clip, type List } from './corpus.js';
import * as figure from './figures.js';
import { fromFirstSyllable, inRoom, opening, scene } from './scene.js';

type Cases = Generator<figure.Case>;

const TALKERS_PER_RECORDING = 3;

/** Pairs each recording with the next few talkers. */
function* withTalkers(list: List, recordings: Clip[]): Generator<[Clip, Clip, number]> {
  for (let seed = 0; seed < TALKERS_PER_RECORDING * recordings.length; seed++) {
    yield [recordings[Math.floor(seed / TALKERS_PER_RECORDING)], nth(list('speech'), seed), seed];
  }
}

/** The same noise with and without speech, so that neither staying shut nor staying open does well. */
function* unmute(list: List): Cases {
  for (const [noise, talker, seed] of withTalkers(list, list('noise', 'steady', 'changing'))) {
    const wanted = fromFirstSyllable(talker.within()).subarray(0, toSamples(0.5));
    for (const [when, silence] of [
      ['AfterSilence', 3],
      ['Cold', 0],
    ] as const) {
      const spoken = scene({ wanted, noise: noise.within(talker.rate()), snr: 10, silence, seed });
      const unspoken = { ...spoken, input: spoken.background };
      yield { name: `${noise.name}#${seed} ${when}`, scene: unspoken, figures: { [`cut${when}`]: figure.cutAtOnset } };
      yield {
        name: `${talker.name}+${noise.name} ${when}`,
        scene: spoken,
        figures: { [`loss${when}`]: figure.lossAtOnset },
      };
    }
  }
}

function* underSpeech(list: List, kind: string): Cases {
  const { cutInPauses: cut, siSdrGain, stoi, stoiGain, loss } = figure;
  for (const [noise, talker, seed] of withTalkers(list, list('noise', kind))) {
    yield {
      name: `${talker.name}+${noise.name}`,
      scene: scene({ wanted: talker.within(), noise: noise.within(talker.rate()), snr: 5, lead: 1.5, tail: 2, seed }),
      figures: { cut, siSdrGain, stoi, stoiGain, loss },
    };
  }
}

function* reverberant(list: List): Cases {
  const { siSdrGain, stoi, stoiGain, loss } = figure;
  for (const [room, talker, seed] of withTalkers(list, list('rooms'))) {
    const heard = inRoom(talker.within(), room.within());
    const noise = nth(list('noise', 'steady', 'changing'), seed);
    const name = `${talker.name}@${room.name}`;
    yield {
      name: `${name}+${noise.name}`,
      scene: scene({ ...heard, noise: noise.within(Math.min(talker.rate(), room.rate())), snr: 5, lead: 1, seed }),
      figures: { siSdrGain, stoi, stoiGain, loss },
    };
    yield { name, scene: scene({ ...heard, seed }), figures: { lossClean: loss } };
  }
}

function* singing(list: List): Cases {
  const { fidelity, dropouts, siSdrGain } = figure;
  for (const [seed, voice] of list('singing').entries()) {
    const wanted = opening(voice.within(), 10);
    const noise = nth(list('noise', 'steady'), seed);
    yield {
      name: voice.name,
      scene: scene({ wanted, silence: 0.5, seed }),
      figures: { siSdrClean: fidelity, dropoutsClean: dropouts },
    };
    yield {
      name: `${voice.name}+${noise.name}`,
      scene: scene({ wanted, noise: noise.within(voice.rate()), snr: 10, lead: 1.5, seed }),
      figures: { siSdrGain, dropouts },
    };
  }
}

export const CALLS = {
  unmute,
  clatter: (list: List) => underSpeech(list, 'clatter'),
  pitched: (list: List) => underSpeech(list, 'pitched'),
  reverberant,
  singing,
};
