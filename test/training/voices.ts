// The wanted sound of a training scene: recorded talk, synthetic talk, or singing.
import { energy, rms } from '../bench/common/stats.js';
import { addAt, equalise, fade, filter, hiss, replay, shape, TWO_PI, wander, type Studio } from './studio.js';

const samples = (s: Studio, seconds: number) => Math.round(seconds * s.rate);

/** An "s", "sh" or "f", with an RMS of 1. */
function fricative(s: Studio) {
  const x = hiss(s, samples(s, s.between(0.07, 0.2)));
  const edge = Math.min(s.around(1200, 5500) / s.rate, 0.35);
  filter(x, 'high', edge, 0.7);
  if (s.chance(0.6)) filter(filter(x, 'high', edge, 1), 'peak', edge * s.between(1, 2), 1.5, s.between(0, 12));
  if (s.chance(0.6)) filter(x, 'low', s.around(7000, 16000) / s.rate, 0.7);
  return fade(s, addAt(new Float32Array(x.length), x, 0, 1 / rms(x)), s.around(0.004, 0.06), s.around(0.005, 0.04));
}

/** A voiced sound with an RMS of 1: a band-limited pulse train and some breath, through formants. */
function vowel(s: Studio, seconds: number, hzAt: (seconds: number) => number, tract: number) {
  const x = new Float32Array(samples(s, seconds));
  const count = Math.max(1, Math.floor(Math.min(s.around(2500, 14000), 0.42 * s.rate) / hzAt(0)));
  const breath = s.chance(0.3) ? 0 : s.around(0.01, 0.15) * Math.sqrt(count);
  for (let i = 0, phase = 0.01, step = 0; i < x.length; i++, phase += step) {
    if (i % 16 === 0) step = (TWO_PI * hzAt(i / s.rate)) / s.rate;
    x[i] = Math.sin((count + 0.5) * phase) / (2 * Math.sin(phase / 2)) - 0.5 + breath * s.noise();
  }
  filter(x, 'high', (0.5 * hzAt(0)) / s.rate, 0.7);
  filter(x, 'low', s.around(200, 1200) / s.rate, s.around(0.1, 0.6));
  const formants = s.chance(0.85) ? [s.between(280, 850), s.between(850, 2300), s.between(2300, 3000), 3600] : [];
  for (const hz of formants) filter(x, 'peak', (tract * hz) / s.rate, s.between(1, 3), s.between(10, 22));
  return addAt(new Float32Array(x.length), x, 0, 1 / rms(x));
}

function syntheticTalk(s: Studio, length: number) {
  const x = new Float32Array(length);
  const [pitch, tract] = [s.around(75, 340), s.between(0.9, 1.25)];
  for (let at = 0; at < length;) {
    if (s.chance(0.4)) {
      const onset = fricative(s);
      addAt(x, onset, at, s.around(0.1, 0.8));
      at += onset.length;
    }
    const [start, bend, depth] = [pitch * s.around(0.85, 1.2), wander(s, 2), s.around(0.01, 0.15)];
    const sound = vowel(s, s.around(0.08, 0.45), (t) => start * (1 + depth * bend(t)), tract);
    addAt(x, fade(s, sound, s.around(0.008, 0.06), s.around(0.02, 0.1)), at, s.around(0.4, 1.4));
    at += sound.length + samples(s, s.between(-0.04, 0.08));
  }
  return x;
}

function singing(s: Studio, length: number) {
  const x = new Float32Array(length);
  const [pitch, tract] = [s.around(80, 800), s.between(0.9, 1.25)];
  for (let at = 0; at < length;) {
    const [note, drift, swell] = [pitch * s.around(0.8, 1.4), wander(s, 3), wander(s, 1)];
    const [vibrato, speed] = [s.chance(0.5) ? s.around(0.003, 0.05) : 0, TWO_PI * s.between(4.5, 7)];
    const [unsteady, decay] = [s.chance(0.7) ? s.around(0.001, 0.015) : 0, s.chance(0.2) ? s.around(0.2, 2) : 0];
    const hzAt = (t: number) => note * (1 + vibrato * Math.sin(speed * t) + unsteady * drift(t));
    const sound = vowel(s, Math.min(s.around(0.3, 10), (length - at) / s.rate + 0.1), hzAt, tract);
    shape(s, sound, (t) => Math.exp(30 * unsteady * swell(t) - decay * t));
    addAt(x, fade(s, sound, s.around(0.005, 0.15), s.around(0.02, 0.15)), at, s.around(0.6, 1.4));
    at += sound.length + samples(s, s.between(-0.03, 0.1));
  }
  return x;
}

/** Gives a recording the top octaves that it lacks: noise that follows its treble. */
function brighten(s: Studio, x: Float32Array) {
  const treble = filter(filter(x.slice(), 'high', 4500 / s.rate, 0.7), 'high', 4500 / s.rate, 0.7);
  const air = hiss(s, x.length);
  const gain = s.around(0.3, 2);
  for (let i = 0, level = 0; i < x.length; i++) air[i] *= level += (300 / s.rate) * (Math.abs(treble[i]) - level);
  filter(filter(air, 'high', 7000 / s.rate, 1), 'low', s.around(8000, 18000) / s.rate, 0.7);
  return addAt(x, air, 0, gain);
}

/** One talker, made into another by a change of speed, which moves pitch and formants alike. */
export function talker(s: Studio) {
  const recording = s.pick(s.voices);
  const speed = s.chance(0.7) ? s.around(0.85, 1.18) : s.around(0.7, 1.45);
  return (length: number) => replay(s, recording, speed, length);
}

/** Phrases with pauses between them, and an RMS of 1 while they last. */
export function voice(s: Studio) {
  const x = new Float32Array(s.length);
  const kind = s.uniform();
  const recorded = kind < 0.8;
  const speak = recorded ? talker(s) : (length: number) => (kind < 0.9 ? syntheticTalk : singing)(s, length);
  let sounding = 0;
  for (let at = s.chance(0.25) ? 0 : samples(s, s.between(0.1, 1.8)); at < s.length - 0.2 * s.rate;) {
    const phrase = speak(Math.min(samples(s, s.between(0.8, 6)), s.length - at));
    const gain = sounding > 0 && s.chance(0.25) ? s.around(0.15, 2) : 1;
    if (at > 0 && s.chance(0.25)) {
      const onset = fricative(s);
      addAt(x, onset, at - onset.length, gain * s.around(0.15, 1));
    }
    addAt(x, fade(s, phrase, at > 0 ? 0.015 : 1e-4, 0.04), at, gain);
    sounding += phrase.length;
    at += phrase.length + samples(s, s.around(0.15, 1.5));
  }
  if (recorded && s.rate > 20000 && s.chance(0.4)) brighten(s, x);
  if (s.chance(0.7)) equalise(s, x, 7);
  if (s.chance(0.25)) filter(x, 'high', s.around(60, 350) / s.rate, 0.7);
  return addAt(new Float32Array(s.length), x, 0, Math.sqrt(sounding / energy(x)));
}
