import { h } from '../../ui/dom.js';
import { formatCents } from '../../ui/format.js';
import type { HeldNote } from './take.js';

const HEADINGS = ['Note', 'Held', 'Mean error', 'Vibrato rate', 'Vibrato width'];

function rowOf({ target, start, end, cents, vibrato }: HeldNote): HTMLElement {
  const cells = [
    `${(end - start).toFixed(1)} s`,
    formatCents(cents),
    vibrato ? `${vibrato.rateHz.toFixed(1)} Hz` : 'None',
    vibrato ? `±${Math.round(vibrato.widthCents)} cents` : '–',
  ];
  return h('tr', {}, h('th', { scope: 'row' }, target.label), ...cells.map((text) => h('td', {}, text)));
}

/** The held notes that are in view, the latest first. */
export class NoteTable {
  private readonly body = h('tbody');
  private readonly table = h(
    'table',
    { 'aria-label': 'Held notes' },
    h('thead', {}, h('tr', {}, ...HEADINGS.map((text) => h('th', { scope: 'col' }, text)))),
    this.body,
  );
  private readonly hint = h(
    'p',
    { class: 'hint' },
    'Sing or play a note, and hold it. Each is listed here when it ends.',
  );
  readonly element = h('div', { class: 'card' }, this.table, this.hint);
  private shown?: readonly HeldNote[];

  show(notes: readonly HeldNote[]): void {
    if (notes.length === this.shown?.length && notes[0] === this.shown[0]) return;
    this.shown = notes;
    this.body.replaceChildren(...notes.toReversed().map(rowOf));
    this.table.hidden = notes.length === 0;
    this.hint.hidden = notes.length > 0;
  }
}
