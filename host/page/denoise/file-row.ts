import { button, h, setText } from '../../ui/dom.js';
import { formatTime } from '../../ui/format.js';
import type { AudioFile } from '../audio/audio-file.js';
import { download } from '../download.js';
import type { Sources } from '../shell/sources.js';
import type { Cleaning } from './cleaning.js';

const STATES = { waiting: 'Waiting…', cleaning: 'Cleaning…', cleaned: 'Cleaned.', saving: 'Saving…', stopped: '' };

function describe({ frames, format: { sampleRate, channels } }: AudioFile): string {
  const layout = ['mono', 'stereo'][channels - 1] ?? `${channels} channels`;
  return `${formatTime(Math.round(frames / sampleRate))}, ${sampleRate / 1000} kHz, ${layout}`;
}

/** One open file: its name, which plays it, how far its cleaning has got, and Save. */
export class FileRow {
  readonly element: HTMLElement;
  private readonly status = h('p', { class: 'hint', role: 'status' });
  private readonly progress = h('progress', { 'aria-label': 'Progress' });
  private readonly name: HTMLButtonElement;
  private readonly action = button('', () => this.act());

  constructor(
    private readonly item: Cleaning,
    private readonly sources: Sources,
  ) {
    const { file } = item;
    this.name = button(file.name, () => sources.playFile(file), { class: 'file-name' });
    this.element = h(
      'div',
      { class: 'row file-row', role: 'group', 'aria-label': file.name },
      h('div', { class: 'file-facts' }, this.name, this.status),
      this.progress,
      button('Save cleaned', () => void item.save(), { class: 'primary' }),
      ...(file.isRecording ? [button('Save original', () => download(file.original, file.name))] : []),
      this.action,
    );
  }

  private get isBusy(): boolean {
    return this.item.state !== 'cleaned' && this.item.state !== 'stopped';
  }

  show(isChosen: boolean): void {
    const { file, state, share, wanted, outcome } = this.item;
    const promise = wanted && (state === 'waiting' || state === 'cleaning') ? ' It will be saved when it is done.' : '';
    setText(this.status, `${describe(file)}. ${outcome || STATES[state]}${promise}`);
    setText(this.action, this.isBusy ? 'Cancel' : 'Remove');
    this.name.ariaCurrent = String(isChosen);
    this.progress.hidden = state !== 'cleaning' && state !== 'saving';
    this.progress.value = share;
  }

  private act(): void {
    const { file } = this.item;
    if (this.isBusy) this.item.cancel();
    else if (!file.isRecording || confirm(`Remove “${file.name}”? It is lost unless you have saved it.`)) {
      this.sources.remove(file);
    }
  }
}
