import type { IOfflineAudioContext } from 'standardized-audio-context';
import { toRatio } from '../../music/cents.js';
import { noteFrequency } from '../../music/notes.js';
import type { Score } from './score.js';

/** The open strings, and how many cents each is out of tune. */
const STRINGS = { A2: 0, D3: -14, G3: 7, B3: -3, E4: 22, E2: 0.5 };
const PLUCK_SECONDS = 3.5;
const PARTIALS = 12;
/** B of a wound steel string. */
const STIFFNESS = 8e-5;
/** Where the string is plucked, as a share of its length. */
const PLUCK_POINT = 0.18;
const PEAK = 0.3;
const ATTACK_SECONDS = 0.004;
/** The time constant of the first partial. Partial k dies √k times as fast. */
const DECAY_SECONDS = 2.5;
/** A hand stops the string this long before the next pluck. */
const REST_SECONDS = 0.3;

function pluck(context: IOfflineAudioContext, hz: number, start: number): void {
  const end = start + PLUCK_SECONDS;
  for (let k = 1; k <= PARTIALS; k++) {
    const partialHz = k * hz * Math.sqrt((1 + STIFFNESS * k * k) / (1 + STIFFNESS));
    if (partialHz >= context.sampleRate / 2) return;
    const oscillator = context.createOscillator();
    const envelope = context.createGain();
    oscillator.frequency.value = partialHz;
    envelope.gain
      .setValueAtTime(0, start)
      .linearRampToValueAtTime((PEAK * Math.sin(Math.PI * k * PLUCK_POINT)) / k, start + ATTACK_SECONDS)
      .setTargetAtTime(0, start + ATTACK_SECONDS, DECAY_SECONDS / Math.sqrt(k))
      .setTargetAtTime(0, end - REST_SECONDS, REST_SECONDS / 10);
    oscillator.connect(envelope).connect(context.destination);
    oscillator.start(start);
    oscillator.stop(end);
  }
}

/** A guitar that wants tuning, one string at a time. */
export const GUITAR: Score = {
  seconds: Object.keys(STRINGS).length * PLUCK_SECONDS,
  perform: (context) =>
    Object.entries(STRINGS).forEach(([note, cents], index) =>
      pluck(context, noteFrequency(note) * toRatio(cents), index * PLUCK_SECONDS),
    ),
};
