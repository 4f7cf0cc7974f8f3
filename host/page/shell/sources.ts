import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { MicrophoneError } from '../../node/index.js';
import type { AudioFile } from '../audio/audio-file.js';
import { allowPlayback } from '../sources/audio-session.js';
import { FilePlayer } from '../sources/file-player.js';
import { Demo, type DemoSound } from '../sources/demo.js';
import { microphoneSource } from '../sources/microphone.js';
import { DevicePicker } from './device-picker.js';
import type { Messages } from './messages.js';
import type { Player } from './player.js';
import { preferences, remember } from './preferences.js';

export type SourceKind = 'demo' | 'file' | 'microphone';

/** What is being played, and the files that are open. It emits `change` when either changes. */
export class Sources extends EventTarget {
  /** None until the user has chosen. */
  kind?: SourceKind;
  files: readonly AudioFile[] = [];
  /** Holds the chosen file, whether or not that is playing. */
  filePlayer?: FilePlayer;
  readonly demo = new Demo(preferences.noiseDb);
  readonly devices = new DevicePicker({
    onPick: () => (this.active || this.awaitsMicrophone) && void this.play(),
    onPlugIn: () => this.awaitsMicrophone && void this.play(),
  });
  /** Whether the microphone that was last opened has two channels. */
  isStereo = false;
  /** The last start failed because there was no microphone, so one is opened when it appears. */
  private awaitsMicrophone = false;
  private withdrawMessage?: () => void;

  constructor(
    private readonly player: Player,
    private readonly messages: Messages,
  ) {
    super();
    allowPlayback();
    player.addEventListener('change', () => this.changed());
  }

  /** Whether a source is playing or on its way. */
  get active(): boolean {
    return this.player.active;
  }

  /** The channel that the pitch is read from. Only a stereo microphone offers a choice. */
  get input(): KalmonicParameters['input'] {
    return this.kind === 'microphone' && this.isStereo ? preferences.input : 'both';
  }

  setInput(input: KalmonicParameters['input']): void {
    remember({ input });
    this.player.playing?.node.set({ input: this.input });
  }

  /** Plays a source: aloud, unless it is a microphone. An error is shown with the actions that may mend it. */
  async play(kind: SourceKind = this.kind ?? preferences.source): Promise<void> {
    const microphone = microphoneSource(preferences.deviceId, this.messages, (channels) => {
      this.isStereo = channels > 1;
      void this.devices.refresh();
    });
    const source = { demo: this.demo.source, file: this.filePlayer?.source, microphone }[kind];
    if (!source) return;
    this.stop();
    this.kind = kind;
    if (kind !== 'file') remember({ source: kind });
    // A microphone may be next to a speaker, so its monitoring always starts off.
    this.player.monitoring = kind !== 'microphone';
    await this.player.play(source, (error) => this.explain(error));
  }

  stop(): void {
    this.awaitsMicrophone = false;
    this.withdrawMessage?.();
    this.player.stop();
  }

  setDemo(sound: DemoSound): void {
    if (sound === this.demo.sound) return;
    this.demo.sound = sound;
    if (this.kind === 'demo' && this.active) void this.play();
    else this.changed();
  }

  add(file: AudioFile): void {
    this.files = [...this.files, file];
    this.filePlayer ??= new FilePlayer(file);
    this.changed();
  }

  playFile(file: AudioFile): void {
    if (file !== this.filePlayer?.file) this.filePlayer = new FilePlayer(file);
    void this.play('file');
  }

  /** Makes a file the source, paused. */
  cueFile(file: AudioFile): void {
    this.filePlayer = new FilePlayer(file);
    this.kind = 'file';
    this.stop();
  }

  remove(file: AudioFile): void {
    this.files = this.files.filter((other) => other !== file);
    if (file === this.filePlayer?.file) {
      this.filePlayer = this.files.length > 0 ? new FilePlayer(this.files[0]) : undefined;
      if (this.kind === 'file') {
        if (!this.filePlayer) this.kind = undefined;
        this.stop();
      }
    }
    this.changed();
  }

  private explain(error: Error): void {
    this.awaitsMicrophone = error instanceof MicrophoneError && error.reason === 'no-device';
    this.withdrawMessage = this.messages.show(error.message, {
      'Try again': () => void this.play(),
      ...(error instanceof MicrophoneError && { 'Use the demo': () => void this.play('demo') }),
    });
  }

  private changed(): void {
    this.dispatchEvent(new Event('change'));
  }
}
