import { button, h } from '../../ui/dom.js';
import type { Unreadable } from '../../ui/storage.js';
import { download } from '../shell/download.js';
import { exportUnreadable } from './piano.js';

const EVICTABLE =
  'This browser has not agreed to keep your pianos, and Safari deletes them after seven days without a visit. ' +
  'Export this one when you finish.';

const notice = (text: string, ...buttons: HTMLElement[]): HTMLElement =>
  h('div', { class: 'card row notice' }, h('p', {}, text), ...buttons);

/** Says which saved pianos cannot be opened, and when the browser may delete the others. */
export class Notices {
  readonly element: HTMLElement;
  private readonly faults = h('div', { class: 'stack', role: 'alert' });
  private readonly eviction: HTMLElement;
  private shown = '';
  private hasDataToLose = false;
  /** Undefined until the browser has been asked. */
  private isPersistent?: boolean;

  constructor(
    onExport: () => void,
    private readonly onDelete: (id: string) => void,
  ) {
    this.eviction = notice(EVICTABLE, button('Export a copy', onExport));
    this.element = h('div', { class: 'stack' }, this.faults, this.eviction);
    this.arrange();
  }

  showUnreadable(entries: ReadonlyMap<string, Unreadable>): void {
    const wanted = JSON.stringify([...entries]);
    if (wanted === this.shown) return;
    this.shown = wanted;
    this.faults.replaceChildren(...[...entries].map(([id, entry]) => this.fault(id, entry)));
    this.arrange();
  }

  /** Asks for persistent storage only once there is work to lose, since Firefox puts the question to the user. */
  showRisk(hasDataToLose: boolean): void {
    this.hasDataToLose = hasDataToLose;
    if (hasDataToLose && this.isPersistent === undefined) void this.askToPersist();
    this.arrange();
  }

  private async askToPersist(): Promise<void> {
    this.isPersistent = false;
    this.isPersistent = (await navigator.storage?.persist?.().catch(() => false)) ?? false;
    this.arrange();
  }

  private fault(id: string, { text, reason }: Unreadable): HTMLElement {
    const { name, json } = exportUnreadable(text);
    const subject = name ? `The saved piano “${name}”` : 'A saved piano';
    const blob = new Blob([json], { type: 'application/json' });
    return notice(
      `${subject} cannot be opened, and is left as it is. ${reason}.`,
      button('Download it', () => download(blob, `${name || 'Damaged piano'}.json`)),
      button('Discard it', () => confirm(`${subject} will be lost for good. Discard it?`) && this.onDelete(id)),
    );
  }

  private arrange(): void {
    this.faults.hidden = !this.faults.hasChildNodes();
    this.eviction.hidden = !this.hasDataToLose || this.isPersistent === true;
    this.element.hidden = this.faults.hidden && this.eviction.hidden;
  }
}
