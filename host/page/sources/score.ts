import type { IAudioBuffer, IAudioContext, IOfflineAudioContext } from 'standardized-audio-context';

/** A demo sound, made of the browser's own oscillators and filters so that it owes nothing to the engine. */
export interface Score {
  readonly seconds: number;
  perform(context: IOfflineAudioContext): void;
}

/** Uniform noise with an RMS of 1. */
export function whiteNoise(context: IAudioContext | IOfflineAudioContext, seconds: number): IAudioBuffer {
  const buffer = context.createBuffer(1, Math.round(seconds * context.sampleRate), context.sampleRate);
  const samples = buffer.getChannelData(0);
  for (let i = 0; i < samples.length; i++) samples[i] = Math.sqrt(12) * (Math.random() - 0.5);
  return buffer;
}
