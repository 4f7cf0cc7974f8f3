import { OfflineAudioContext, type IAudioBuffer, type IAudioContext, type IGainNode } from 'standardized-audio-context';
import { speech, SPEECH_CREDIT, trumpet, TRUMPET_CREDIT } from './recordings.js';
import { NOISE_RANGE, roomNoise, roomTail } from './room.js';
import type { Score } from './score.js';
import type { Playback, Source } from './source.js';
import { GUITAR, PIANO } from './strings.js';
import { HELD_NOTES, SCALE } from './voice.js';

const SOUNDS = {
  speech: { load: speech, credit: `${SPEECH_CREDIT} The added noise is synthetic.` },
  trumpet: { load: trumpet, credit: `${TRUMPET_CREDIT} The noise is synthetic.` },
  guitar: { load: () => GUITAR, credit: 'A synthetic guitar that wants tuning. Choose Guitar to have its strum read.' },
  piano: { load: () => PIANO, credit: 'A synthetic piano. Your own are left as they are.' },
  scale: { load: () => SCALE, credit: 'A synthetic singer, who is not always in tune.' },
  song: { load: () => HELD_NOTES, credit: 'A synthetic singer.' },
} satisfies Record<string, { load(sampleRate: number): Score | Promise<Score>; credit: string }>;
export type DemoSound = keyof typeof SOUNDS;

/** The RMS level of every sound, over its whole length. */
const SOUND_DB = -23;
/** The time constant with which the noise follows its slider. */
const FADE_SECONDS = 0.02;

const noiseGain = (db: number): number => (db === NOISE_RANGE.min ? 0 : 10 ** (db / 20));

function normalised(buffer: IAudioBuffer, db: number): IAudioBuffer {
  const samples = buffer.getChannelData(0);
  const gain = 10 ** (db / 20) / Math.sqrt(samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length);
  for (let i = 0; i < samples.length; i++) samples[i] *= gain;
  return buffer;
}

async function render(sound: DemoSound, sampleRate: number): Promise<IAudioBuffer> {
  const { seconds, perform } = await SOUNDS[sound].load(sampleRate);
  const context = new OfflineAudioContext(1, Math.round(seconds * sampleRate), sampleRate);
  perform(context);
  return normalised(await context.startRendering(), SOUND_DB);
}

type Input = Parameters<Source>[0]['input'];
type Gain = IGainNode<IAudioContext>;

function reverberation(destination: Input, on: boolean): { send: Gain; tail: { disconnect(): void } } {
  const { context } = destination;
  const send = context.createGain();
  send.gain.value = Number(on);
  const tail = Object.assign(context.createConvolver(), {
    normalize: false,
    buffer: roomTail(context),
    channelCount: 1,
  });
  send.connect(tail).connect(destination);
  return { send, tail };
}

function loop(buffer: IAudioBuffer, destinations: Input[]): Playback {
  const node = Object.assign(destinations[0].context.createBufferSource(), { buffer, loop: true });
  for (const destination of destinations) node.connect(destination);
  node.start();
  return { stop: () => node.stop() };
}

/** A sound in a noisy room, for trying the page with no microphone. */
export class Demo {
  sound: DemoSound = 'speech';
  private readonly rendered: Partial<Record<DemoSound, IAudioBuffer>> = {};
  private readonly faders = new Set<Gain>();
  private readonly sends = new Set<Gain>();
  private noise?: IAudioBuffer;
  private reverberates = false;

  constructor(private noiseDb: number) {}

  /** What the sound is, and who made it. */
  get credit(): string {
    return SOUNDS[this.sound].credit;
  }

  setNoise(db: number): void {
    this.noiseDb = db;
    for (const { gain, context } of this.faders) gain.setTargetAtTime(noiseGain(db), context.currentTime, FADE_SECONDS);
  }

  /** Puts the voice in a reverberant room, for `dereverb` to take off. */
  setReverberation(on: boolean): void {
    this.reverberates = on;
    for (const { gain, context } of this.sends) gain.setTargetAtTime(Number(on), context.currentTime, FADE_SECONDS);
  }

  readonly source: Source = async ({ context, input }) => {
    const sound = (this.rendered[this.sound] ??= await render(this.sound, context.sampleRate));
    const fader = context.createGain();
    fader.gain.value = noiseGain(this.noiseDb);
    fader.connect(input);
    this.faders.add(fader);
    const room = this.sound === 'speech' ? reverberation(input, this.reverberates) : undefined;
    if (room) this.sends.add(room.send);
    const noise = (this.noise ??= normalised(roomNoise(context), 0));
    const loops = [loop(sound, room ? [input, room.send] : [input]), loop(noise, [fader])];
    return {
      stop: () => {
        for (const playback of loops) playback.stop();
        fader.disconnect();
        room?.tail.disconnect();
        this.faders.delete(fader);
        if (room) this.sends.delete(room.send);
      },
    };
  };
}
