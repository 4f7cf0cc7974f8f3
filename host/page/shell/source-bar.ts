import { button, h, setText } from '../../ui/dom.js';
import { segmented, slider, toggle } from '../../ui/fields.js';
import { formatNumber } from '../../ui/format.js';
import { MicrophoneError } from '../../node/index.js';
import type { AudioFile } from '../audio/audio-file.js';
import { Demo, NOISE_RANGE, type DemoSound } from '../sources/demo.js';
import { fileSource } from '../sources/file.js';
import { microphoneSource } from '../sources/microphone.js';
import type { Source } from '../sources/source.js';
import { DevicePicker } from './device-picker.js';
import { FilePicker } from './file-picker.js';
import type { Messages } from './messages.js';
import type { Player } from './player.js';
import { preferences, remember } from './preferences.js';

const KINDS = [
  ['microphone', 'Microphone'],
  ['file', 'File'],
  ['demo', 'Demo'],
] as const;
type Kind = (typeof KINDS)[number][0];

const HEADPHONE_WARNING = 'Wear headphones: speakers will feed back.';

const formatNoise = (db: number): string => (db === NOISE_RANGE.min ? 'Off' : `${formatNumber(db)} dB`);

/** Start and stop, the choice of source, and monitoring. */
export class SourceBar {
  readonly element: HTMLElement;
  private readonly transport = button('', () => (this.player.active ? this.player.stop() : void this.start()), {
    class: 'transport',
  });
  private readonly kinds = segmented<Kind>('Source', KINDS, (kind) => this.choose(kind, this.player.active));
  private readonly monitor = toggle('Monitor', (on) => (this.player.monitoring = on));
  private readonly advice = h('p', { class: 'hint', id: 'monitor-advice' });
  /** Shown only on a narrow screen, where the second row of the bar can be folded away. */
  private readonly fold = button('', () => this.unfold(this.fold.ariaExpanded !== 'true'), {
    class: 'fold',
    'aria-label': 'Source options',
  });
  private readonly demo = new Demo(preferences.noiseDb);
  private readonly devices = new DevicePicker({
    onPick: () => (this.player.active || this.awaitsMicrophone) && void this.start(),
    onPlugIn: () => this.awaitsMicrophone && void this.start(),
  });
  private readonly files: FilePicker;
  private readonly details: Record<Kind, HTMLElement>;
  private kind: Kind = preferences.source;
  private file?: AudioFile;
  /** The last start failed for want of a microphone, so one that appears is opened. */
  private awaitsMicrophone = false;
  private withdrawMessage?: () => void;

  constructor(
    private readonly player: Player,
    private readonly messages: Messages,
    onFile: (file: AudioFile) => void,
  ) {
    this.files = new FilePicker(messages, (file) => {
      this.file = file;
      this.choose('file', true);
      onFile(file);
    });
    const noise = slider({ label: 'Noise', ...NOISE_RANGE, step: 1, format: formatNoise }, (noiseDb) => {
      this.demo.setNoise(noiseDb);
      remember({ noiseDb });
    });
    noise.set(preferences.noiseDb);
    this.details = { microphone: this.devices.element, file: this.files.element, demo: noise.element };
    this.kinds.element.classList.add('unlabelled');
    this.monitor.element.querySelector('input')?.setAttribute('aria-describedby', this.advice.id);
    this.element = h(
      'section',
      { class: 'card row source-bar', 'aria-label': 'Sound source' },
      this.transport,
      this.kinds.element,
      this.fold,
      h('div', { class: 'source-detail' }, ...Object.values(this.details)),
      h('div', { class: 'row monitor' }, this.monitor.element, this.advice),
    );
    player.addEventListener('change', () => this.refresh());
    this.refresh();
  }

  /** Plays the chosen source. What goes wrong is shown, with a way on. */
  async start(): Promise<void> {
    this.forgetFailure();
    const source = this.source();
    if (source) await this.player.play(source, (error) => this.explain(error));
    else this.files.ask();
  }

  setDemo(sound: DemoSound): void {
    this.demo.sound = sound;
    if (this.kind === 'demo' && this.player.active) void this.start();
  }

  unfold(open: boolean): void {
    this.fold.setAttribute('aria-expanded', String(open));
  }

  private source(): Source | undefined {
    if (this.kind === 'demo') return this.demo.source;
    if (this.kind === 'file') return this.file && fileSource(this.file);
    // Whatever was safe to hear before, this microphone may be next to a speaker.
    this.player.monitoring = false;
    return microphoneSource(preferences.deviceId, this.messages, () => void this.devices.refresh());
  }

  private choose(kind: Kind, play: boolean): void {
    this.kind = kind;
    if (kind !== 'file') remember({ source: kind });
    this.forgetFailure();
    if (play && (kind !== 'file' || this.file)) void this.start();
    else this.player.stop();
  }

  private explain(error: Error): void {
    this.awaitsMicrophone = error instanceof MicrophoneError && error.reason === 'no-device';
    this.withdrawMessage = this.messages.show(error.message, {
      'Try again': () => void this.start(),
      ...(error instanceof MicrophoneError && { 'Use the demo': () => this.choose('demo', true) }),
    });
  }

  private forgetFailure(): void {
    this.awaitsMicrophone = false;
    this.withdrawMessage?.();
  }

  private refresh(): void {
    const { active, monitoring } = this.player;
    setText(this.transport, active ? 'Stop' : 'Start');
    this.transport.classList.toggle('primary', !active);
    this.kinds.set(this.kind);
    this.monitor.set(monitoring);
    for (const [kind, detail] of Object.entries(this.details)) detail.hidden = kind !== this.kind;
    setText(this.advice, this.kind === 'microphone' ? HEADPHONE_WARNING : 'Plays the output aloud.');
  }
}
