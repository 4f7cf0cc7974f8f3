import type { IOfflineAudioContext } from 'standardized-audio-context';
import { toRatio } from '../../util/cents.js';
import { noteFrequency } from '../../music/notes.js';
import { partialRatio } from '../../util/partials.js';
import { SUGGESTED_KEYS } from '../common/piano-keys.js';
import type { Score } from './score.js';

/** The open strings, and how many cents each is out of tune. */
const STRINGS = { A2: 0, D3: -14, G3: 7, B3: -3, E4: 22, E2: 0.5 };
const PARTIALS = 12;
/** B of a wound steel string. */
const INHARMONICITY = 8e-5;
/** Where the string is plucked, as a share of its length. */
const PLUCK_POINT = 0.18;
const ATTACK_SECONDS = 0.004;
/** The time constant of the first partial. Partial k dies √k times as fast. */
const DECAY_SECONDS = 2.5;
/** A hand stops the string this long before the next pluck. */
const REST_SECONDS = 0.3;
/** From one string to the next in a strum. */
const STRUM_SECONDS = 0.025;

type Tuned = [hz: number, inharmonicity: number];

function pluck(context: IOfflineAudioContext, [hz, inharmonicity]: Tuned, start: number, end: number): void {
  for (let k = 1; k <= PARTIALS; k++) {
    const partialHz = hz * partialRatio(k, inharmonicity);
    if (partialHz >= context.sampleRate / 2) return;
    const oscillator = context.createOscillator();
    const envelope = context.createGain();
    oscillator.frequency.value = partialHz;
    envelope.gain
      .setValueAtTime(0, start)
      .linearRampToValueAtTime(Math.sin(Math.PI * k * PLUCK_POINT) / k, start + ATTACK_SECONDS)
      .setTargetAtTime(0, start + ATTACK_SECONDS, DECAY_SECONDS / Math.sqrt(k))
      .setTargetAtTime(0, end - REST_SECONDS, REST_SECONDS / 10);
    oscillator.connect(envelope).connect(context.destination);
    oscillator.start(start);
    oscillator.stop(end);
  }
}

/** Each stroke is the strings that it crosses. */
const sequence = (seconds: number, strokes: Tuned[][]): Score => ({
  seconds: strokes.length * seconds,
  perform: (context) =>
    strokes.forEach((strings, at) =>
      strings.forEach((string, nth) => pluck(context, string, at * seconds + nth * STRUM_SECONDS, (at + 1) * seconds)),
    ),
});

const OPEN = Object.entries(STRINGS).map(([note, cents]): Tuned => [
  noteFrequency(note) * toRatio(cents),
  INHARMONICITY,
]);
const PLUCKS = OPEN.map((string) => [string]);

/** An out-of-tune guitar: one string, a strum, and then the other strings. */
export const GUITAR = sequence(
  3.5,
  PLUCKS.toSpliced(
    1,
    0,
    OPEN.toSorted(([a], [b]) => a - b),
  ),
);

/** The keys that the Piano tab asks for, from the top down, on a small grand that is a little out of tune. */
export const PIANO = sequence(
  2.4,
  SUGGESTED_KEYS.toReversed().map((midi) => [
    [
      noteFrequency(midi) * toRatio((midi - 69) / 4 + 3 * Math.sin(midi)),
      4e-4 * 0.94 ** (midi - 21) + 3e-4 * 1.095 ** (midi - 60),
    ],
  ]),
);
