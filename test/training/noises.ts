// The unwanted sounds of a training scene, at any level.
import { rms } from '../bench/common/stats.js';
import { addAt, equalise, fade, filter, hiss, replay, reverberate, shape, TWO_PI, wander } from './studio.js';
import type { Studio } from './studio.js';
import { talker } from './voices.js';

function coloured(s: Studio, length = s.length) {
  const x = hiss(s, length);
  if (s.chance(0.7)) filter(x, 'low', s.around(60, 5000) / s.rate, s.around(0.03, 0.7));
  if (s.chance(0.4)) filter(x, 'high', s.around(30, 1500) / s.rate, 0.6);
  return equalise(s, x, 12);
}

/** Wind, surf and traffic: noises of two colours that swell on their own. */
function swelling(s: Studio) {
  const x = new Float32Array(s.length);
  for (let k = 0; k < 2; k++) {
    const [curve, depth] = [wander(s, s.around(0.08, 2)), s.between(0.3, 1.6)];
    const layer = coloured(s);
    if (s.chance(0.3)) filter(layer, 'peak', s.around(200, 1500) / s.rate, s.around(2, 8), s.between(8, 20));
    shape(s, layer, (t) => Math.exp(depth * curve(t)));
    addAt(x, layer, 0, s.around(0.4, 1) / rms(layer));
  }
  return x;
}

/** Adds a sine that starts at `hz` and decays at `decay` a second. */
function ring(s: Studio, x: Float32Array, hz: number, amplitude: number, decay: number) {
  if (hz > 0.48 * s.rate) return;
  const radius = Math.exp(-decay / s.rate);
  const [cos, sin] = [radius * Math.cos((TWO_PI * hz) / s.rate), radius * Math.sin((TWO_PI * hz) / s.rate)];
  const phase = TWO_PI * s.uniform();
  const length = Math.min(x.length, (8 * s.rate) / decay);
  for (let i = 0, re = amplitude * Math.cos(phase), im = amplitude * Math.sin(phase); i < length; i++) {
    x[i] += re;
    const next = re * cos - im * sin;
    im = re * sin + im * cos;
    re = next;
  }
}

/** Fans, motors and rotors: broadband noise, perhaps throbbing, with a hum and some whines in it. */
function machine(s: Studio) {
  const x = coloured(s);
  const level = rms(x);
  const [throb, depth] = [TWO_PI * s.around(2, 40), s.chance(0.4) ? s.between(0.2, 1.2) : 0];
  shape(s, x, (t) => Math.exp(depth * Math.sin(throb * t)));
  const hum = s.around(20, 200);
  const strength = level * (hum < 62 ? s.around(0.2, 4) : s.around(0.1, 0.7));
  for (let k = s.pick([0, 3, 6, 14]); k > 0; k--)
    ring(s, x, k * hum, (strength * s.around(0.2, 1.2)) / Math.sqrt(k), 0);
  for (let k = s.pick([0, 1, 2, 5]); k > 0; k--) ring(s, x, s.around(300, 12000), level * s.around(0.05, 1), 0);
  return x;
}

/** Scatters a few kinds of event over a quiet bed, at about `perSecond`. */
function scattered(s: Studio, perSecond: number, event: () => Float32Array) {
  const x = new Float32Array(s.length);
  const kinds = Array.from({ length: 8 }, event);
  const spread = s.between(0.3, 1.2);
  for (let at = (s.rate * s.uniform()) / perSecond; at < s.length; at -= (s.rate * Math.log(s.uniform())) / perSecond) {
    const sound = s.pick(kinds);
    addAt(x, sound, at, Math.exp(spread * s.noise()) / rms(sound));
  }
  if (s.chance(0.4)) reverberate(s, x, s.around(0.3, 1.5));
  const bed = coloured(s);
  return addAt(x, bed, 0, (s.around(0.01, 0.7) * rms(x)) / rms(bed));
}

/** Keys, drops, steps, knocks and crockery: a burst that dies away, and the modes that it sets ringing. */
function clatter(s: Studio) {
  const perSecond = s.around(1, 60);
  const [decay, lowest, modes] = [s.around(15, 600), s.around(100, 3000), s.pick([0, 0, 2, 5, 9])];
  return scattered(s, perSecond, () => {
    const rate = decay * s.around(0.5, 2);
    const burst = coloured(s, Math.round(s.rate * Math.min(0.6, (modes ? 25 : 7) / rate)));
    const level = rms(burst);
    shape(s, burst, (t) => Math.exp(-rate * t));
    for (let k = 0; k < modes; k++)
      ring(s, burst, lowest * s.around(1, 8), level * s.around(0.1, 1), rate * s.around(0.25, 1));
    return fade(s, burst, 3e-4, 0.004);
  });
}

/** Birds, squeaks and beeps, or the bubbles of running water. */
function chirps(s: Studio) {
  const bubbles = s.chance(0.3);
  const centre = Math.min(s.around(1700, 7000), 0.3 * s.rate);
  return scattered(s, bubbles ? s.around(15, 200) : s.around(1, 12), () => {
    const seconds = bubbles ? s.around(0.008, 0.05) : s.around(0.03, 0.5);
    const x = new Float32Array(Math.round(seconds * s.rate));
    const hz = bubbles ? s.around(400, 3000) : centre * s.around(0.75, 1.3);
    const [sweep, trill, depth] = [s.between(bubbles ? 0 : -0.4, 0.4), TWO_PI * s.around(5, 90), s.around(0.002, 0.12)];
    const overtone = hz < 0.18 * s.rate ? s.around(0.005, 0.3) : 0;
    for (let i = 0, phase = 0; i < x.length; i++) {
      phase += (TWO_PI * hz * (1 + (sweep * i) / x.length + depth * Math.sin((trill * i) / s.rate))) / s.rate;
      x[i] = Math.sin(phase) + overtone * Math.sin(2 * phase);
    }
    return fade(s, x, seconds * (bubbles ? 0.03 : s.around(0.05, 0.5)), seconds * (bubbles ? 1 : s.around(0.1, 0.5)));
  });
}

function babble(s: Studio) {
  const x = new Float32Array(s.length);
  for (let k = s.pick([5, 6, 8, 12]); k > 0; k--) addAt(x, talker(s)(s.length), 0, s.around(0.7, 1.3));
  if (s.chance(0.5)) reverberate(s, x, s.around(0.5, 3));
  return equalise(s, x, 5);
}

function recorded(s: Studio) {
  const speed = (s.chance(0.1) ? -1 : 1) * (s.chance(0.5) ? s.around(0.85, 1.2) : s.around(0.5, 1.8));
  return equalise(s, replay(s, s.pick(s.noises), speed, s.length), s.pick([3, 12]));
}

const KINDS = [
  ...[hiss, hiss, coloured, coloured, swelling, swelling, machine, machine],
  ...[clatter, clatter, chirps, chirps, babble, babble],
  ...[recorded, recorded, recorded, recorded, recorded, recorded],
];

/** One or two kinds of noise, with an RMS of 1. */
export function noise(s: Studio) {
  const x = new Float32Array(s.length);
  for (const gain of s.chance(0.3) ? [1, s.around(0.2, 1)] : [1]) {
    const layer = s.pick(KINDS)(s);
    addAt(x, layer, 0, gain / (rms(layer) + 1e-9));
  }
  return addAt(new Float32Array(s.length), x, 0, 1 / (rms(x) + 1e-9));
}
