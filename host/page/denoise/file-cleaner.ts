import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { button, h, setText } from '../../ui/dom.js';
import type { AudioFile } from '../audio/audio-file.js';
import { clean } from '../audio/clean.js';
import type { Shell } from '../view.js';
import { ClipPlayer } from './clip-player.js';

function describe({ buffer: { duration, sampleRate, numberOfChannels } }: AudioFile): string {
  const seconds = Math.round(duration);
  const length = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  const channels = ['mono', 'stereo'][numberOfChannels - 1] ?? `${numberOfChannels} channels`;
  return `${length}, ${sampleRate / 1000} kHz, ${channels}`;
}

/** Cleans the whole of an opened file, with progress, to play or save. */
export class FileCleaner {
  readonly element: HTMLElement;
  private readonly name = h('strong');
  private readonly status = h('p', { class: 'hint', role: 'status' });
  private readonly progress = h('progress', { 'aria-label': 'Cleaning' });
  private readonly action = button('', () => (this.job ? this.job.abort() : void this.run()));
  private readonly player = new ClipPlayer('Cleaned');
  private file?: AudioFile;
  private job?: AbortController;
  /** The parameters, as JSON, that made the file in the player. */
  private cleanedWith?: string;

  constructor(
    private readonly shell: Shell,
    private readonly settings: () => Readonly<KalmonicParameters>,
  ) {
    this.element = h(
      'section',
      { class: 'card cleaner', 'aria-label': 'Cleaned file', hidden: true },
      h('div', { class: 'row' }, h('div', { class: 'file-facts' }, this.name, this.status), this.progress, this.action),
      this.player.element,
    );
  }

  open(file: AudioFile): void {
    this.file = file;
    this.cleanedWith = undefined;
    this.player.clear();
    this.element.hidden = false;
    setText(this.name, file.name);
    void this.run();
  }

  pause(): void {
    this.player.audio.pause();
  }

  /** Offers to clean again if the settings have moved. */
  refresh(): void {
    const { file, job, cleanedWith } = this;
    if (!file) return;
    const upToDate = cleanedWith === JSON.stringify(this.parameters());
    const outcome = cleanedWith ? (upToDate ? 'Cleaned.' : 'Cleaned with earlier settings.') : 'Not cleaned.';
    setText(this.status, `${describe(file)}. ${job ? 'Cleaning…' : outcome}`);
    setText(this.action, job ? 'Cancel' : 'Clean again');
    this.action.classList.toggle('primary', !job && !upToDate);
    this.progress.hidden = !job;
  }

  /** The A/B switch is for listening, and a noise estimate frozen before the file starts would hold nothing. */
  private parameters(): KalmonicParameters {
    return { ...this.settings(), bypass: false, freeze: false };
  }

  private async run(): Promise<void> {
    const file = this.file as AudioFile;
    const { name } = file;
    const parameters = this.parameters();
    this.job?.abort();
    const job = (this.job = new AbortController());
    this.progress.value = 0;
    this.refresh();
    try {
      const wav = await clean(file, parameters, (share) => (this.progress.value = share), job.signal);
      const content = parameters.listen === 'output' ? 'cleaned' : parameters.listen;
      this.player.load(wav, `${name.replace(/(?<=.)\.\w+$/, '')}-${content}.wav`);
      this.cleanedWith = JSON.stringify(parameters);
    } catch (error) {
      if (!job.signal.aborted) this.shell.report(`“${name}” could not be cleaned. ${(error as Error).message}`);
    }
    if (this.job === job) this.job = undefined;
    this.refresh();
  }
}
