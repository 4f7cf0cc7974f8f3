import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { button, h } from '../../ui/dom.js';
import type { AudioFile } from '../audio/audio-file.js';
import type { Sources } from '../shell/sources.js';
import type { DenoiseTask } from './denoise-task.js';
import { FileRow } from './file-row.js';
import { Queue } from './queue.js';
import { Waveform } from './waveform.js';

/** After a first click, Cancel has become Remove, or another file's button has moved under the pointer. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail > 1 && event.target instanceof HTMLButtonElement) event.stopPropagation();
}

/** The open files and recordings: the waveform of the chosen one, and a row for each. */
export class Files {
  readonly element: HTMLElement;
  readonly queue: Queue;
  readonly waveform: Waveform;
  private readonly list = h('div');
  private readonly rows = new Map<DenoiseTask, FileRow>();
  private readonly saveAll = button('Save all', () => this.queue.saveAll());

  constructor(
    private readonly sources: Sources,
    settings: KalmonicParameters,
  ) {
    this.waveform = new Waveform(sources);
    this.queue = new Queue(sources, settings, () => this.show());
    this.element = h(
      'section',
      { class: 'card files', 'aria-label': 'Files', tabindex: -1 },
      this.waveform.element,
      this.list,
      this.saveAll,
    );
    this.element.addEventListener('click', ignoreSecondClick, { capture: true });
    addEventListener('beforeunload', (event) => this.queue.hasUnsavedRecording && event.preventDefault());
    sources.addEventListener('change', () => this.queue.follow());
    this.queue.follow();
  }

  /** Puts `file` in the place of `old`, in the list and in the player. */
  private replace(old: DenoiseTask, file: AudioFile): void {
    const { sources, queue, rows } = this;
    const oldRow = rows.get(old);
    if (!oldRow) return;
    const hadFocus = oldRow.element.contains(document.activeElement);
    sources.add(file);
    const row = rows.get(queue.items.at(-1) as DenoiseTask) as FileRow;
    oldRow.element.after(row.element);
    if (old === queue.chosen && sources.kind === 'file') sources.playFile(file);
    sources.remove(old.file);
    if (hadFocus) row.track.input.focus();
  }

  private show(): void {
    const { items, chosen } = this.queue;
    this.element.hidden = items.length === 0;
    this.saveAll.hidden = items.length < 2;
    for (const [item, { element }] of this.rows) {
      if (items.includes(item)) continue;
      if (element.contains(document.activeElement)) this.element.focus();
      element.remove();
      this.rows.delete(item);
    }
    for (const item of items) {
      const row = this.rows.get(item) ?? new FileRow(item, this.sources, (file) => this.replace(item, file));
      if (!this.rows.has(item)) this.list.append(row.element);
      this.rows.set(item, row);
      row.show(item === chosen);
    }
    this.waveform.show(chosen?.peaks);
  }
}
