import type { LabelledTrack } from '../../audio/read/description.js';
import { button, h, setText } from '../../ui/dom.js';
import { formatTime } from '../../ui/format.js';
import { Select } from '../../ui/select.js';
import { openAudioFile, type AudioFile } from '../audio/audio-file.js';
import type { Sources } from '../shell/sources.js';
import type { DenoiseTask } from './denoise-task.js';

const STATES = { waiting: 'Waiting…', cleaning: 'Cleaning…', cleaned: 'Cleaned.', saving: 'Saving…', stopped: '' };

const layoutOf = (channels: number): string => ['mono', 'stereo'][channels - 1] ?? `${channels} channels`;

const describe = ({ frames, format: { sampleRate, channels } }: AudioFile): string =>
  `${formatTime(Math.round(frames / sampleRate))}, ${sampleRate / 1000} kHz, ${layoutOf(channels)}`;

function trackChoice({ name, language, codec, channels }: LabelledTrack, index: number): [number, string] {
  const facts = [name, language !== 'und' && language, `${codec} ${layoutOf(channels)}`].filter(Boolean);
  return [index + 1, `${index + 1}: ${facts.join(', ')}`];
}

/** One open file: its name, which plays it, how far its cleaning has got, and Save. */
export class FileRow {
  readonly element: HTMLElement;
  private readonly status = h('p', { class: 'hint', role: 'status' });
  private readonly notes = h('p', { class: 'hint file-notes', 'aria-live': 'polite' });
  readonly track = new Select<number>('Sound track', (track) => void this.openTrack(track));
  private readonly progress = h('progress', { 'aria-label': 'Progress' });
  /** Why the last track that was chosen could not be opened. */
  private trackProblem = '';
  private isOpening = false;
  private readonly name: HTMLButtonElement;
  private readonly save = button('Save cleaned', () => void this.item.save(), { class: 'primary' });
  private readonly action = button('', () => this.act());

  constructor(
    private readonly item: DenoiseTask,
    private readonly sources: Sources,
    /** Takes the same file, opened with another sound track. */
    private readonly onReopen: (file: AudioFile) => void,
  ) {
    const { file } = item;
    this.name = button(file.name, () => sources.playFile(file), { class: 'file-name' });
    this.element = h(
      'div',
      { class: 'row file-row', role: 'group', 'aria-label': file.name },
      h('div', { class: 'file-facts' }, this.name, this.status, this.notes),
      ...((file.tracks?.length ?? 0) > 1 ? [this.track.element] : []),
      this.progress,
      this.save,
      ...(file.isRecording ? [button('Save original', () => item.saveOriginal())] : []),
      this.action,
    );
    this.showTrack();
  }

  private get isBusy(): boolean {
    return this.item.state !== 'cleaned' && this.item.state !== 'stopped';
  }

  show(isChosen: boolean): void {
    const { file, state, share, wanted, outcome } = this.item;
    const promise = wanted && (state === 'waiting' || state === 'cleaning') ? ' It will be saved when it is done.' : '';
    setText(this.status, `${describe(file)}. ${outcome || STATES[state]}${promise}`);
    this.showNotes();
    setText(this.action, this.isBusy ? 'Cancel' : 'Remove');
    this.name.ariaCurrent = String(isChosen);
    this.progress.hidden = state !== 'cleaning' && state !== 'saving';
    this.progress.value = share;
  }

  private showNotes(): void {
    setText(this.notes, [...this.item.notes, this.trackProblem].join(' ').trim());
  }

  private showTrack(): void {
    const { tracks = [], track = 1 } = this.item.file;
    this.track.show(tracks.map(trackChoice), track);
  }

  /** A choice made meanwhile, as with the arrow keys, follows when this one has been opened. */
  private async openTrack(track: number): Promise<void> {
    if (this.isOpening) return;
    const { original, name } = this.item.file;
    [this.isOpening, this.save.disabled] = [true, true];
    const result = await openAudioFile(new File([original], name), track).catch((error: Error) => error);
    [this.isOpening, this.save.disabled] = [false, false];
    const latest = this.track.input.selectedIndex + 1;
    if (latest !== track) return this.openTrack(latest);
    if (!(result instanceof Error)) return this.onReopen(result);
    this.trackProblem = result.message;
    this.showNotes();
    this.showTrack();
  }

  private act(): void {
    const { file } = this.item;
    if (this.isBusy) this.item.cancel();
    else if (!file.isRecording || confirm(`Remove “${file.name}”? It is lost unless you have saved it.`)) {
      this.sources.remove(file);
    }
  }
}
