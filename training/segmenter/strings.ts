// Synthetic plucked and struck strings, whose notes are known.
import { Random, RATE, hzOf, melodyOf, type Phrase } from './phrase.js';

const LEAD_SECONDS = 0.4;
const PARTIALS = 14;
const DAMPING_SECONDS = 0.012;
const PICK_SECONDS = 0.006;

/** Each partial is a pair that beats, as a string's two polarisations or a piano's unisons do. */
export function pluck(random: Random, count: number, beatSeconds: number): Phrase {
  const keys = melodyOf(random, random.between(36, 84), count);
  const [inharmonicity, decay, position] = [
    random.logBetween(1e-5, 4e-4),
    random.logBetween(0.8, 6),
    random.between(0.08, 0.3),
  ];
  const [tilt, pick, pairing] = [random.between(0.7, 1.6), random.logBetween(0.1, 1), random.between(0.1, 0.9)];
  const samples = new Float32Array(Math.round((LEAD_SECONDS + 1.3 * count * beatSeconds + 0.3) * RATE));
  let start = LEAD_SECONDS;
  const notes = keys.map((key, index) => {
    const note = { start, frequency: hzOf(key + random.between(-0.12, 0.12)) };
    const [from, seconds] = [Math.round(start * RATE), beatSeconds * random.between(0.9, 1.25)];
    // The pick stops a string before it sounds it again, while another string may ring on a little.
    const rings = seconds + (keys[index + 1] === key ? random.between(-0.05, 0) : random.between(-0.04, 0.04));
    const length = Math.min(samples.length - from, Math.round((rings + 8 * DAMPING_SECONDS) * RATE));
    const [level, detuning] = [10 ** (random.between(-4, 4) / 20), random.logBetween(2e-4, 3e-3)];
    for (let k = 1; k <= PARTIALS; k++) {
      const hz = note.frequency * k * Math.sqrt((1 + inharmonicity * k * k) / (1 + inharmonicity));
      for (const side of hz < 0.45 * RATE ? [0, 1] : []) {
        const [fade, damping] = [Math.exp((-decay * Math.sqrt(k)) / RATE), Math.exp(-1 / (DAMPING_SECONDS * RATE))];
        const angle = (2 * Math.PI * hz * (1 + side * detuning)) / RATE;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        let [re, im] = [(level * pairing ** side * Math.sin(Math.PI * k * position)) / k ** tilt, 0];
        for (let n = 0; n < length; n++) {
          const loss = n < rings * RATE ? fade : damping;
          const next = loss * (re * cos - im * sin);
          im = loss * (re * sin + im * cos);
          re = next;
          samples[from + n] += im;
        }
      }
    }
    for (let n = 0; n < 5 * PICK_SECONDS * RATE; n++) {
      samples[from + n] += level * pick * Math.exp(-n / (PICK_SECONDS * RATE)) * random.between(-1, 1);
    }
    start += seconds;
    return note;
  });
  return { samples, notes };
}
