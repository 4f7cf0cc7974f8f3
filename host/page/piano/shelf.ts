import { a4Field } from '../../ui/a4-field.js';
import { button, h } from '../../ui/dom.js';
import { Select, type Choices } from '../../ui/select.js';
import { download } from '../download.js';
import { preferences, remember } from '../shell/preferences.js';
import { Library } from './library.js';
import {
  exportPiano,
  importPiano,
  MAX_NAME_CHARACTERS,
  MAX_PIANO_BYTES,
  newPiano,
  withKey,
  type KeyRecord,
  type Piano,
} from './piano.js';

const STYLES: Choices<Piano['style']> = [
  ['mixed', 'Mixed: 6:3, then 4:2, then 2:1'],
  ['2:1', '2:1, the narrowest'],
  ['4:2', '4:2'],
  ['6:3', '6:3, the widest'],
  ['twelfths', 'Pure twelfths'],
];
const UNSAVED = 'This browser is not keeping the piano: its storage is full or forbidden. Export it before you leave.';
/** The ID of the piano that the demo plays, which is never saved. */
const DEMO = 'demo';

/** The piano in hand, with its settings, and the saved ones. Every change is saved at once. */
export class Shelf {
  readonly element: HTMLElement;
  piano = newPiano('');
  private id = '';
  private hearsDemo = false;
  private readonly library = new Library();
  private names: Choices<string> = [];
  private readonly list = new Select<string>('Piano', (id) => this.open(id));
  private readonly name = h('input', { type: 'text', maxlength: MAX_NAME_CHARACTERS });
  private readonly style = new Select<Piano['style']>('Octave style', (style) => this.change({ ...this.piano, style }));
  private readonly a4 = a4Field((a4) => this.change({ ...this.piano, a4 }));
  private readonly file = h('input', { type: 'file', hidden: true });
  private readonly outcome = h('p', { class: 'hint', role: 'status' });

  constructor(
    /** Another piano is about to be opened. */
    private readonly onLeave: () => void,
    private readonly onChange: (piano: Piano, movesTargets: boolean) => void,
    private readonly report: (message: string) => void,
  ) {
    this.name.addEventListener('change', () => this.change({ ...this.piano, name: this.name.value.trim() }));
    this.file.addEventListener('change', () => void this.import());
    this.element = h(
      'section',
      { class: 'card stack', 'aria-label': 'Pianos' },
      h(
        'div',
        { class: 'fields' },
        this.list.element,
        h('label', { class: 'field' }, 'Name', this.name),
        this.style.element,
        this.a4.element,
      ),
      h(
        'div',
        { class: 'row' },
        button('New', () => this.add(this.blank())),
        button('Import', () => this.file.click()),
        button('Export', () => this.export()),
        button('Tune again', () => this.forgetPitches()),
        button('Delete', () => this.delete()),
        this.file,
      ),
      this.outcome,
    );
  }

  /** Opens the piano last used or, for the demo, a blank one. */
  use(isDemo: boolean): void {
    this.onLeave();
    this.hearsDemo = isDemo;
    if (!isDemo) return this.open(preferences.piano);
    [this.id, this.names] = [DEMO, [[DEMO, 'Demo piano']]];
    this.change(newPiano('Demo piano'));
  }

  /** Takes what was heard of a key. The fields stay as they are, since the user may be typing. */
  record(key: KeyRecord): void {
    if (this.hearsDemo && this.id !== DEMO) return;
    this.keep(withKey(this.piano, key));
    this.onChange(this.piano, key.inharmonicity !== undefined);
  }

  private change(piano: Piano): void {
    this.keep(piano);
    this.show(piano);
  }

  private keep(piano: Piano): void {
    const isUnsaved = this.id !== DEMO && !this.library.save(this.id, piano);
    if (isUnsaved && this.outcome.textContent !== UNSAVED) this.report(UNSAVED);
    this.outcome.textContent = isUnsaved ? UNSAVED : '';
    this.piano = piano;
  }

  private show(piano: Piano): void {
    this.piano = piano;
    this.names = this.names.map(([id, name]) => [id, (id === this.id ? piano.name : name) || 'Unnamed']);
    this.list.show(this.names, this.id);
    this.style.show(STYLES, piano.style);
    this.name.value = piano.name;
    this.a4.set(piano.a4);
    this.onChange(piano, true);
  }

  private open(wanted: string): void {
    this.onLeave();
    const all = this.library.all();
    if (all.size === 0) return this.add(this.blank());
    this.id = all.has(wanted) ? wanted : [...all.keys()][0];
    this.names = [...all].map(([id, { name }]) => [id, name]);
    remember({ piano: this.id });
    this.show(all.get(this.id) as Piano);
  }

  private blank(): Piano {
    const taken = [...this.library.all().values()].map(({ name }) => name);
    let number = 1;
    while (taken.includes(`Piano ${number}`)) number++;
    return newPiano(`Piano ${number}`);
  }

  private add(piano: Piano): void {
    const id = crypto.getRandomValues(new Uint32Array(2)).join('');
    this.library.save(id, piano);
    this.open(id);
  }

  private forgetPitches(): void {
    if (!confirm('Forget where each key was last heard? The measurements and the targets stay.')) return;
    const keys = this.piano.keys.flatMap(({ midi, inharmonicity }) => (inharmonicity ? { midi, inharmonicity } : []));
    this.change({ ...this.piano, keys });
  }

  private delete(): void {
    if (!confirm(`Delete “${this.piano.name}” and its measurements?`)) return;
    this.onLeave();
    this.library.delete(this.id);
    this.use(this.hearsDemo);
  }

  private export(): void {
    download(new Blob([exportPiano(this.piano)], { type: 'application/json' }), `${this.piano.name || 'Piano'}.json`);
  }

  private async import(): Promise<void> {
    const file = this.file.files?.[0];
    this.file.value = '';
    if (!file) return;
    try {
      // One byte over the limit is enough to have a huge file refused.
      this.add(importPiano(new Uint8Array(await file.slice(0, MAX_PIANO_BYTES + 1).arrayBuffer())));
      this.change(this.piano);
      this.outcome.textContent ||= `Imported ${file.name}.`;
    } catch (error) {
      this.report(`“${file.name}” was not imported. ${(error as Error).message}.`);
    }
  }
}
