// An electronic instrument: its level can stay the same from note to note, its pitch can jump and lie anywhere between
// two keys, and its vibrato can be at full depth from the first sample.
import { joined, scaled, silence, tone } from '../../test/support/signals.js';
import { Random, RATE, hzOf, melodyOf, type Phrase } from './phrase.js';

export function synthesise(random: Random, count: number): Phrase {
  const keys = melodyOf(random, random.between(40, 84), count);
  const [tilt, decay] = [random.between(0.8, 3), random.pick([0, 0, random.logBetween(1, 8)])];
  const partials = Array.from({ length: 6 }, (_, index) => (index + 1) ** -tilt);
  const [vibratoSemitones, vibratoHz] = [random.pick([0, 0, random.between(0.1, 0.6)]), random.between(4.5, 7.5)];
  const detuning = vibratoSemitones ? 0.1 : 0.5;
  let start = 0;
  const played = keys.map((key, index) => {
    const [hz, seconds] = [hzOf(key + random.between(-detuning, detuning)), random.logBetween(0.1, 0.7)];
    const needsRest = keys[index + 1] === key && decay * seconds < 0.4;
    const rest = needsRest || random.chance(0.3) ? random.logBetween(0.05, 0.3) : 0;
    const phase = random.between(0, 2 * Math.PI);
    const hzAt = (time: number): number =>
      hz * 2 ** ((vibratoSemitones * Math.sin(2 * Math.PI * vibratoHz * time + phase)) / 12);
    const sound = tone({ hz: hzAt, seconds, sampleRate: RATE, partials, decay });
    const note = { start, frequency: hz };
    start += seconds + rest;
    return { note, samples: joined(scaled(sound, decay ? random.logBetween(0.6, 1) : 1), silence(rest, RATE)) };
  });
  return { samples: joined(...played.map(({ samples }) => samples)), notes: played.map(({ note }) => note) };
}
