/** The demo's recordings, which the build cuts out of npm packages. */
import { OfflineAudioContext, type IAudioBuffer } from 'standardized-audio-context';
import speechUrl from '../../../build/demo/speech.wav?url';
import trumpetUrl from '../../../build/demo/trumpet.wav?url';
import type { Score } from './score.js';
import { trumpetTune } from './trumpet.js';

export const SPEECH_CREDIT = 'John F. Kennedy’s inaugural address, 1961 (public domain).';
export const TRUMPET_CREDIT =
  'A tune made of trumpet notes recorded by Versilian Studios (VSCO 2) and edited by N. Brosowsky, under CC BY 3.0 (creativecommons.org/licenses/by/3.0).';

async function load(url: string, sampleRate: number): Promise<IAudioBuffer> {
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new Error('The demo could not be loaded. Check the connection.');
  return new OfflineAudioContext(1, 1, sampleRate).decodeAudioData(await response.arrayBuffer());
}

export async function speech(sampleRate: number): Promise<Score> {
  const buffer = await load(speechUrl, sampleRate);
  return {
    seconds: buffer.duration,
    perform(context) {
      const source = Object.assign(context.createBufferSource(), { buffer });
      source.connect(context.destination);
      source.start();
    },
  };
}

export const trumpet = async (sampleRate: number): Promise<Score> => trumpetTune(await load(trumpetUrl, sampleRate));
