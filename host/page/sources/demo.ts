import { OfflineAudioContext, type IAudioBuffer, type IAudioContext, type IGainNode } from 'standardized-audio-context';
import { GUITAR } from './guitar.js';
import { whiteNoise, type Score } from './score.js';
import { loop, type Source } from './source.js';
import { SONG, TALK } from './voice.js';

const SCORES = { talk: TALK, song: SONG, guitar: GUITAR };
export type DemoSound = keyof typeof SCORES;

/** The RMS level of the noise in dBFS. The bottom of the range is silence. */
export const NOISE_RANGE = { min: -70, max: -15, default: -38 };
/** Shares no short period with any score, so the noise never repeats in step with the sound. */
const NOISE_SECONDS = 7.3;
/** The time constant with which the noise follows its slider. */
const FADE_SECONDS = 0.02;

const noiseGain = (db: number): number => (db === NOISE_RANGE.min ? 0 : 10 ** (db / 20));

function render({ seconds, perform }: Score, sampleRate: number): Promise<IAudioBuffer> {
  const context = new OfflineAudioContext(1, Math.round(seconds * sampleRate), sampleRate);
  perform(context);
  return context.startRendering();
}

/** A synthetic sound in white noise, for trying the page with no microphone. */
export class Demo {
  sound: DemoSound = 'talk';
  private readonly rendered: Partial<Record<DemoSound, Promise<IAudioBuffer>>> = {};
  private readonly faders = new Set<IGainNode<IAudioContext>>();

  constructor(private noiseDb: number) {}

  setNoise(db: number): void {
    this.noiseDb = db;
    for (const { gain, context } of this.faders) gain.setTargetAtTime(noiseGain(db), context.currentTime, FADE_SECONDS);
  }

  readonly source: Source = async ({ context, input }) => {
    const sound = await (this.rendered[this.sound] ??= render(SCORES[this.sound], context.sampleRate));
    const fader = context.createGain();
    fader.gain.value = noiseGain(this.noiseDb);
    fader.connect(input);
    this.faders.add(fader);
    const loops = [loop(sound, input), loop(whiteNoise(context, NOISE_SECONDS), fader)];
    return {
      stop: () => {
        for (const playback of loops) playback.stop();
        fader.disconnect();
        this.faders.delete(fader);
      },
    };
  };
}
