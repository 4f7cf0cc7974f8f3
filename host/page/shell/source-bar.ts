import { button, h, setText } from '../../ui/dom.js';
import { slider, toggle } from '../../ui/fields.js';
import { formatNumber } from '../../ui/format.js';
import { NOISE_RANGE } from '../sources/room.js';
import { ChannelPicker } from './channel-picker.js';
import { FilePicker } from './file-picker.js';
import type { Messages } from './messages.js';
import type { Player } from './player.js';
import { preferences, remember } from './preferences.js';
import type { SourceKind, Sources } from './sources.js';

/** Each action's verb on the Denoise tab and on the others, and what the opening screen says of it. */
const ACTIONS: Record<SourceKind, { verbs: [string, string]; about: string }> = {
  demo: { verbs: ['Hear a', 'Hear a'], about: 'A real recording in a noisy room. It plays aloud.' },
  file: { verbs: ['Clean a', 'Play a'], about: 'Audio or video. Choose or drop as many as you like.' },
  microphone: { verbs: ['Try my', 'Use my'], about: 'Watch it work live, then record and compare.' },
};
const KINDS = Object.keys(ACTIONS) as SourceKind[];

const formatNoise = (db: number): string => (db === NOISE_RANGE.min ? 'Off' : `${formatNumber(db)} dB`);

/** The three ways to get sound, each one click, and the options of the one that is chosen. */
export class SourceBar {
  readonly element: HTMLElement;
  private readonly transport = button(
    '',
    () => (this.sources.active ? this.sources.stop() : void this.sources.play()),
    {
      class: 'transport',
    },
  );
  private readonly actions = KINDS.map((kind) => this.action(kind));
  private readonly monitor = toggle('Monitor', (on) => (this.player.monitoring = on));
  private readonly channel = new ChannelPicker((input) => this.sources.setInput(input));
  private readonly reverberation = toggle('Reverberant room', (on) => this.sources.demo.setReverberation(on));
  /** Shown only on a small screen, where the options can be folded away. */
  private readonly fold = button('', () => this.unfold(this.fold.ariaExpanded !== 'true'), {
    class: 'fold',
    'aria-label': 'Source options',
  });
  private readonly credit = h('p', { class: 'hint' });
  private readonly fileName = h('p', { class: 'hint' });
  private readonly files: FilePicker;
  private readonly options: Record<SourceKind, HTMLElement>;
  private denoises = true;

  constructor(
    private readonly sources: Sources,
    private readonly player: Player,
    messages: Messages,
  ) {
    this.files = new FilePicker(messages, (file, isFirst) => {
      sources.add(file);
      if (isFirst) sources.playFile(file);
    });
    const noise = slider({ label: 'Noise', ...NOISE_RANGE, step: 1, format: formatNoise }, (noiseDb) => {
      sources.demo.setNoise(noiseDb);
      remember({ noiseDb });
    });
    noise.set(preferences.noiseDb);
    const advice = h('p', { class: 'hint', id: 'monitor-advice' }, 'Wear headphones: speakers will feed back.');
    this.monitor.element.querySelector('input')?.setAttribute('aria-describedby', advice.id);
    const row = (...children: Node[]): HTMLElement => h('div', { class: 'row options' }, ...children);
    this.options = {
      demo: row(noise.element, this.reverberation.element, this.credit),
      file: row(this.fileName),
      microphone: row(sources.devices.element, this.channel.element, this.monitor.element, advice),
    };
    this.element = h(
      'section',
      { class: 'card row source-bar', 'aria-label': 'Sound source' },
      h('p', { class: 'promise' }, 'Take the noise out of a voice or an instrument'),
      h('div', { class: 'actions' }, ...this.actions),
      this.transport,
      this.fold,
      ...Object.values(this.options),
      this.files.element,
    );
    sources.addEventListener('change', () => this.refresh());
  }

  /** The Denoise tab opens on the three actions, large. The others need the room for their displays. */
  adaptTo(denoises: boolean): void {
    this.denoises = denoises;
    this.unfold(denoises);
    this.refresh();
  }

  private action(kind: SourceKind): HTMLButtonElement {
    const element = button('', () => (kind === 'file' ? this.files.ask() : void this.sources.play(kind)), {
      class: `action ${kind}`,
      'aria-describedby': `about-${kind}`,
    });
    element.append(
      h('span', {}, h('span', { class: 'verb' }), h('span', { class: 'noun' }, kind)),
      h('span', { class: 'hint', id: `about-${kind}` }, ACTIONS[kind].about),
    );
    return element;
  }

  private unfold(open: boolean): void {
    this.fold.setAttribute('aria-expanded', String(open));
  }

  private refresh(): void {
    const { active, kind: chosen, demo, filePlayer } = this.sources;
    this.element.classList.toggle('opening', this.denoises && !chosen);
    KINDS.forEach((kind, index) => {
      const action = this.actions[index];
      const verb = `${ACTIONS[kind].verbs[this.denoises ? 0 : 1]} `;
      setText(action.querySelector('.verb') as Element, verb);
      action.ariaLabel = verb + kind;
      action.ariaCurrent = String(kind === chosen);
      action.classList.toggle('primary', !chosen && !this.denoises && kind === 'microphone');
      this.options[kind].hidden = kind !== chosen || (kind === 'file' && this.denoises);
    });
    this.transport.hidden = !chosen;
    this.fold.hidden = !chosen || this.options[chosen].hidden;
    setText(this.transport, active ? 'Stop' : 'Start');
    this.transport.classList.toggle('primary', !active);
    this.monitor.set(this.player.monitoring);
    this.channel.element.hidden = this.denoises || !this.sources.isStereo;
    this.reverberation.element.hidden = demo.sound !== 'speech';
    setText(this.credit, demo.credit);
    setText(this.fileName, filePlayer?.file.name ?? '');
  }
}
