import type { IAudioBuffer, IAudioContext } from 'standardized-audio-context';

/** The RMS level of the noise in dBFS. The bottom of the range is silence. */
export const NOISE_RANGE = { min: -70, max: -15, default: -34 };
/** The loop's length: whole cycles of the hum, and no simple ratio to any demo's length. */
const SECONDS = 7.3;
/** The fan noise's low-pass cutoff, and the relative level of the unfiltered hiss. */
const FAN_HZ = 500;
const HISS = 0.06;
/** The mains' harmonics, from the first, as shares of the fan's RMS. */
const HUM = [0.15, 0.25, 0.15, 0.08, 0.05];
const MAINS_HZ = 50;
/** A bare room: its reverberation time, its first reflection, and its reverberation's energy over the direct sound's. */
const RT60_SECONDS = 0.7;
const FIRST_REFLECTION_SECONDS = 0.008;
const REVERBERANT_ENERGY = 0.8;

/** The noise of a room, to play in a loop: a fan, mains hum and hiss. */
export function roomNoise(context: IAudioContext): IAudioBuffer {
  const { sampleRate } = context;
  const buffer = context.createBuffer(1, Math.round(SECONDS * sampleRate), sampleRate);
  const samples = buffer.getChannelData(0);
  const pull = 1 - Math.exp((-2 * Math.PI * FAN_HZ) / sampleRate);
  const fanRms = Math.sqrt(pull / (2 - pull) / 3);
  for (let i = 0, fan = 0; i < samples.length; i++) {
    const white = 2 * Math.random() - 1;
    const phase = (2 * Math.PI * MAINS_HZ * i) / sampleRate;
    fan += pull * (white - fan);
    samples[i] =
      fan + HISS * white + fanRms * HUM.reduce((sum, share, k) => sum + share * Math.sin((k + 1) * phase), 0);
  }
  return buffer;
}

/** That room's impulse response, without the direct sound: noise that dies away. */
export function roomTail(context: IAudioContext): IAudioBuffer {
  const { sampleRate } = context;
  const buffer = context.createBuffer(1, Math.round(RT60_SECONDS * sampleRate), sampleRate);
  const tail = buffer
    .getChannelData(0)
    .map((_, i) => (i < FIRST_REFLECTION_SECONDS * sampleRate ? 0 : Math.random() - 0.5) / 1000 ** (i / buffer.length));
  const gain = Math.sqrt(REVERBERANT_ENERGY / tail.reduce((sum, sample) => sum + sample ** 2, 0));
  buffer.getChannelData(0).set(tail.map((sample) => gain * sample));
  return buffer;
}
