/** Overtones let a phone's speaker carry a low note. */
const PARTIALS = 10;
const ROLLOFF = 1.5;
const LEVEL = 0.3;
/** The time constant of fades, which keeps them from clicking. */
const FADE_SECONDS = 0.015;
const FADES_TO_SILENCE = 10;

/** A steady tone on a context of its own, so that it plays with or without a microphone. Make it in a click. */
export class Oscillator {
  private readonly context = new AudioContext();
  private readonly gain = new GainNode(this.context, { gain: 0 });
  private readonly source: OscillatorNode;

  constructor(frequency: number) {
    const imag = Array.from({ length: PARTIALS + 1 }, (_, partial) => partial && partial ** -ROLLOFF);
    const periodicWave = new PeriodicWave(this.context, { imag, real: imag.map(() => 0) });
    this.source = new OscillatorNode(this.context, { frequency, periodicWave });
    this.source.connect(this.gain).connect(this.context.destination);
    this.source.addEventListener('ended', () => void this.context.close());
    this.source.start();
    this.gain.gain.setTargetAtTime(LEVEL, 0, FADE_SECONDS);
  }

  tune(frequency: number): void {
    this.source.frequency.value = frequency;
  }

  stop(): void {
    const { currentTime } = this.context;
    this.gain.gain.setTargetAtTime(0, currentTime, FADE_SECONDS);
    this.source.stop(currentTime + FADES_TO_SILENCE * FADE_SECONDS);
  }
}
