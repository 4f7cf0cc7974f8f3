import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { button, h } from '../../ui/dom.js';
import type { Sources } from '../shell/sources.js';
import type { Cleaning } from './cleaning.js';
import { FileRow } from './file-row.js';
import { Queue } from './queue.js';
import { Waveform } from './waveform.js';

/** The open files and recordings: the waveform of the chosen one, and a row for each. */
export class Files {
  readonly element: HTMLElement;
  readonly queue: Queue;
  readonly waveform: Waveform;
  private readonly list = h('div');
  private readonly rows = new Map<Cleaning, FileRow>();
  private readonly saveAll = button('Save all', () => this.queue.items.forEach((item) => void item.save()));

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
    sources.addEventListener('change', () => this.queue.follow());
    this.queue.follow();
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
      const row = this.rows.get(item) ?? new FileRow(item, this.sources);
      if (!this.rows.has(item)) this.list.append(row.element);
      this.rows.set(item, row);
      row.show(item === chosen);
    }
    this.waveform.show(chosen?.peaks);
  }
}
