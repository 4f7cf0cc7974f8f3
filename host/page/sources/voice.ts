/** A formant voice: a sawtooth for the glottis, a cascade of resonators for the mouth, and noise for an "s". */
import type { IAudioNode, IAudioParam, IOfflineAudioContext } from 'standardized-audio-context';
import { whiteNoise, type Score } from './score.js';

/** The first three formants, in Hz. */
const VOWELS = {
  a: [730, 1150, 2500],
  e: [500, 1800, 2500],
  i: [310, 2200, 2900],
  o: [480, 850, 2450],
  u: [340, 900, 2300],
};
const FIXED_FORMANTS_HZ = [3400, 4400];
const BANDWIDTHS_HZ = [100, 120, 170, 250, 300];
/** Stands in for the formants above the fifth, without which the voice is muffled. */
const BRIGHTNESS = { hz: 2000, db: 10 };
const VOICE_GAIN = 0.06;
const HISS = { hz: 5500, gain: 0.05, seconds: 0.11 };
/** The time constant of a change of vowel or loudness. */
const GLIDE_SECONDS = 0.018;
/** The voice dips for this long between syllables, as for a consonant. */
const CLOSURE_SECONDS = 0.05;
const VIBRATO_HZ = 5.5;

/** A vowel, after an "s" if its name has one, with the pitch that it glides to. A bare number is a pause. */
type Syllable = [sound: `${'' | 's'}${keyof typeof VOWELS}`, seconds: number, hz: number] | number;

const secondsOf = (syllable: Syllable): number =>
  typeof syllable === 'number' ? syllable : syllable[1] + (syllable[0].startsWith('s') ? HISS.seconds : 0);

/** Sends `source` through a gain that starts at 0, and returns that gain. */
function fader(source: IAudioNode<IOfflineAudioContext>): IAudioParam {
  const node = source.context.createGain();
  node.gain.value = 0;
  source.connect(node).connect(source.context.destination);
  return node.gain;
}

function createHiss(context: IOfflineAudioContext): IAudioParam {
  const noise = context.createBufferSource();
  const teeth = context.createBiquadFilter();
  Object.assign(noise, { buffer: whiteNoise(context, 1), loop: true }).start();
  teeth.type = 'bandpass';
  teeth.frequency.value = Math.min(HISS.hz, 0.4 * context.sampleRate);
  return fader(noise.connect(teeth));
}

function createVoice(
  context: IOfflineAudioContext,
  vibratoCents: number,
): { pitch: IAudioParam; formants: IAudioParam[]; loudness: IAudioParam } {
  const glottis = context.createOscillator();
  const vibrato = context.createOscillator();
  const depth = context.createGain();
  glottis.type = 'sawtooth';
  vibrato.frequency.value = VIBRATO_HZ;
  depth.gain.value = vibratoCents;
  vibrato.connect(depth).connect(glottis.detune);
  vibrato.start();
  glottis.start();
  const resonators = [...VOWELS.e, ...FIXED_FORMANTS_HZ]
    .filter((hz) => hz < context.sampleRate / 2)
    .map((hz, index) => {
      const resonator = context.createBiquadFilter();
      resonator.frequency.value = hz;
      resonator.Q.value = 20 * Math.log10(hz / BANDWIDTHS_HZ[index]);
      return resonator;
    });
  const brightener = context.createBiquadFilter();
  brightener.type = 'highshelf';
  brightener.frequency.value = BRIGHTNESS.hz;
  brightener.gain.value = BRIGHTNESS.db;
  const lips = [...resonators, brightener].reduce<IAudioNode<IOfflineAudioContext>>((a, b) => a.connect(b), glottis);
  return { pitch: glottis.frequency, formants: resonators.map(({ frequency }) => frequency), loudness: fader(lips) };
}

function speak(context: IOfflineAudioContext, syllables: Syllable[], vibratoCents: number): void {
  const { pitch, formants, loudness } = createVoice(context, vibratoCents);
  const hiss = createHiss(context);
  const glide = (parameter: IAudioParam, value: number, time: number): unknown =>
    parameter.setTargetAtTime(value, time, GLIDE_SECONDS);
  let end = 0;
  let afterPause = true;
  for (const syllable of syllables) {
    const start = end;
    end += secondsOf(syllable);
    if (typeof syllable !== 'number') {
      const [sound, seconds, hz] = syllable;
      const vowelStart = end - seconds;
      if (sound.startsWith('s')) {
        glide(hiss, HISS.gain, start);
        glide(hiss, 0, vowelStart - GLIDE_SECONDS);
      }
      VOWELS[sound.slice(-1) as keyof typeof VOWELS].forEach((value, index) => glide(formants[index], value, start));
      if (afterPause) pitch.setValueAtTime(hz, start);
      else pitch.setTargetAtTime(hz, vowelStart, Math.min(seconds / 2, 5 * GLIDE_SECONDS));
      glide(loudness, VOICE_GAIN, vowelStart);
      glide(loudness, 0, end - CLOSURE_SECONDS);
    }
    afterPause = typeof syllable === 'number';
  }
}

const scoreOf = (vibratoCents: number, syllables: Syllable[]): Score => ({
  seconds: syllables.reduce((total: number, syllable) => total + secondsOf(syllable), 0),
  perform: (context) => speak(context, syllables, vibratoCents),
});

/** Three phrases of nonsense, with the rhythm and the rise and fall of speech. */
// prettier-ignore
export const TALK = scoreOf(6, [
  0.6, ['e', 0.2, 150], ['o', 0.34, 205], ['si', 0.2, 170], ['a', 0.24, 185], ['u', 0.38, 122],
  0.7, ['sa', 0.28, 175], ['i', 0.18, 215], ['e', 0.2, 165], ['o', 0.2, 145], ['se', 0.22, 160], ['a', 0.42, 240],
  0.8, ['i', 0.2, 180], ['a', 0.32, 220], ['u', 0.18, 170], ['so', 0.26, 155], ['e', 0.45, 112],
  0.3,
]);

/** Long sung vowels with vibrato. */
export const SONG = scoreOf(20, [['a', 6, 220], ['o', 6, 247], 0.1]);
