import type { AudioFile } from '../audio/audio-file.js';
import type { Source } from './source.js';

/** Plays one file in a loop, straight from the disk, and keeps its place when it is stopped. */
export class FilePlayer {
  private audio?: HTMLAudioElement;
  private place = 0;

  constructor(readonly file: AudioFile) {}

  /** In seconds. */
  get position(): number {
    return this.audio?.currentTime ?? this.place;
  }

  set position(seconds: number) {
    this.place = seconds;
    if (this.audio) this.audio.currentTime = seconds;
  }

  readonly source: Source = async ({ context, input }, onLost) => {
    const { name, sound } = this.file;
    // A media element cannot move to another context, so each start makes a new one.
    const audio = Object.assign(new Audio(URL.createObjectURL(sound)), { loop: true, currentTime: this.position });
    const node = context.createMediaElementSource(audio);
    const stop = (): void => {
      if (this.audio === audio) [this.place, this.audio] = [audio.currentTime, undefined];
      audio.onerror = null;
      audio.pause();
      node.disconnect();
      const { src } = audio;
      audio.removeAttribute('src');
      audio.load();
      URL.revokeObjectURL(src);
    };
    const unplayable = new Error(`“${name}” could not be played. It may be damaged, or have been moved.`);
    node.connect(input);
    this.audio = audio;
    await audio.play().catch((error: Error) => {
      stop();
      throw error.name === 'NotAllowedError' ? new Error('The browser wants a click before it plays.') : unplayable;
    });
    audio.onerror = () => onLost(unplayable);
    return { stop };
  };
}
