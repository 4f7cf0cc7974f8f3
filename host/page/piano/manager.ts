import { a4Field } from '../../ui/a4-field.js';
import { onCommit } from '../../ui/commit.js';
import { button, h } from '../../ui/dom.js';
import { Select } from '../../ui/select.js';
import { download } from '../shell/download.js';
import { preferences, remember } from '../shell/preferences.js';
import { STYLES } from './fields.js';
import { KeyHistory } from './key-history.js';
import { PianoStore, type Step } from './store.js';
import { Notices } from './notices.js';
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

const UNSAVED = 'This browser is not keeping the piano: its storage is full or forbidden. Export it before you leave.';
/** The ID of the piano that the demo plays, which is never saved. */
const DEMO = 'demo';

interface Handlers {
  /** Another piano is about to be opened. */
  onLeave(): void;
  /** The user is about to change the keys. */
  onEdit(): void;
  onChange(piano: Piano, movesTargets: boolean): void;
  report(message: string): void;
}

const newId = (): string => crypto.getRandomValues(new Uint32Array(2)).join('');

const measuredKeys = ({ keys }: Piano): KeyRecord[] =>
  keys.flatMap(({ midi, inharmonicity }) => (inharmonicity ? { midi, inharmonicity } : []));

/** What a piano's targets depend on. */
const basisOf = (piano: Piano): string => JSON.stringify([piano.a4, piano.style, measuredKeys(piano)]);

/** The open piano with its settings, and the list of saved ones. Every change is saved at once. */
export class PianoManager {
  readonly element: HTMLElement;
  readonly notices = new Notices(
    () => this.export(),
    (id) => {
      this.library.delete(id);
      this.showLibrary();
    },
  );
  piano = newPiano('');
  /** Empty while no piano is open. */
  private id = '';
  private isDemoPlaying = false;
  private history = new KeyHistory();
  private readonly library = new PianoStore();
  private readonly list = new Select<string>('Piano', (id) => this.open(id));
  private readonly name = h('input', { type: 'text', maxlength: MAX_NAME_CHARACTERS });
  private readonly style = new Select<Piano['style']>('Octave style', (style) => this.set({ style }));
  private readonly a4 = a4Field((a4) => this.set({ a4 }));
  private readonly file = h('input', { type: 'file', hidden: true });
  private readonly outcome = h('p', { class: 'hint', role: 'status' });

  constructor(private readonly handlers: Handlers) {
    this.library.follow(() => this.refresh());
    onCommit(this.name, () => this.set({ name: this.name.value.trim() }));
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

  get canUndo(): boolean {
    return !this.history.isEmpty;
  }

  /** The step that the user chose for this piano, if any. */
  get step(): Step | undefined {
    return this.library.stepOf(this.id);
  }

  set step(step: Step) {
    if (this.id !== DEMO) this.library.setStep(this.id, step);
  }

  /** Opens the piano last used or, for the demo, a blank one. */
  use(isDemo: boolean): void {
    this.isDemoPlaying = isDemo;
    this.open(isDemo ? DEMO : preferences.piano);
  }

  /** Records a key's measurement. The form is not redrawn, since the user may be typing. */
  record(key: KeyRecord): void {
    if (!this.id || (this.isDemoPlaying && this.id !== DEMO)) return;
    this.edit((piano) => {
      this.history.pushMeasurement(piano, key);
      return withKey(piano, key);
    });
  }

  clear(cleared: number): void {
    this.edit((piano) => {
      const keys = piano.keys.filter(({ midi }) => midi !== cleared);
      if (keys.length < piano.keys.length) this.history.push(piano, [cleared]);
      return { ...piano, keys };
    });
  }

  undo(): void {
    this.edit((piano) => this.history.undo(piano));
  }

  private set(changes: Partial<Piano>): void {
    this.edit((piano) => ({ ...piano, ...changes }));
    this.showFields();
    this.showLibrary();
  }

  /** Changes the piano as it is saved now, which may be newer than this window's copy. */
  private edit(change: (piano: Piano) => Piano): void {
    const piano = change(this.library.load(this.id) ?? this.piano);
    const isUnsaved = this.id !== DEMO && !this.library.save(this.id, piano);
    if (isUnsaved && this.outcome.textContent !== UNSAVED) this.handlers.report(UNSAVED);
    this.outcome.textContent = isUnsaved ? UNSAVED : '';
    this.take(piano);
  }

  /** Loads what another window has saved. */
  private refresh(): void {
    if (!this.id) return;
    const piano = this.id === DEMO ? this.piano : this.library.load(this.id);
    if (piano) {
      this.take(piano);
      return this.showLibrary();
    }
    const isDeleted = !this.library.unreadable().has(this.id);
    if (isDeleted) this.handlers.report(`“${this.piano.name}” was deleted in another window.`);
    // Closed first, or the end of a strike would save it again.
    this.id = '';
    this.open(preferences.piano);
  }

  private take(piano: Piano, isOpening = false): void {
    const before = this.piano;
    this.piano = piano;
    if (isOpening || before.name !== piano.name || before.a4 !== piano.a4 || before.style !== piano.style) {
      this.showFields();
    }
    this.notices.showRisk(this.id !== DEMO && piano.keys.length > 0);
    this.handlers.onChange(piano, isOpening || basisOf(before) !== basisOf(piano));
  }

  private showFields(): void {
    this.style.show(STYLES, this.piano.style);
    this.name.value = this.piano.name;
    this.a4.set(this.piano.a4);
  }

  private showLibrary(): void {
    const pianos = this.id === DEMO ? [[DEMO, this.piano] as const] : [...this.library.all()];
    this.list.show(
      pianos.map(([id, { name }]) => [id, name || 'Unnamed']),
      this.id,
    );
    this.notices.showUnreadable(this.library.unreadable());
  }

  private open(wanted: string): void {
    this.handlers.onLeave();
    const all = this.isDemoPlaying && wanted === DEMO ? new Map([[DEMO, newPiano('Demo piano')]]) : this.library.all();
    if (all.size === 0) return this.add(this.blank());
    const id = all.has(wanted) ? wanted : [...all.keys()][0];
    if (id !== this.id || id === DEMO) this.history = new KeyHistory();
    this.id = id;
    if (id !== DEMO) remember({ piano: id });
    this.take(all.get(id) as Piano, true);
    this.showLibrary();
  }

  private blank(): Piano {
    const taken = [...this.library.all().values()].map(({ name }) => name);
    let number = 1;
    while (taken.includes(`Piano ${number}`)) number++;
    return newPiano(`Piano ${number}`);
  }

  private add(piano: Piano): void {
    const id = newId();
    this.library.save(id, piano);
    this.open(id);
  }

  private forgetPitches(): void {
    if (!confirm('Forget where each key was last heard? The measurements and the targets stay.')) return;
    this.handlers.onEdit();
    this.edit((piano) => {
      this.history.push(
        piano,
        piano.keys.map(({ midi }) => midi),
      );
      return { ...piano, keys: measuredKeys(piano) };
    });
  }

  private delete(): void {
    if (!confirm(`Delete “${this.piano.name}” and its measurements?`)) return;
    const { id } = this;
    this.id = '';
    // A blank one comes first, or every open window would make its own.
    if (id !== DEMO && this.library.all().size === 1) this.library.save(newId(), newPiano('Piano 1'));
    this.library.delete(id);
    this.use(this.isDemoPlaying);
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
      // Shows a message if it could not be stored.
      this.set({});
      this.outcome.textContent ||= `Imported ${file.name}.`;
    } catch (error) {
      this.handlers.report(`“${file.name}” was not imported. ${(error as Error).message}.`);
    }
  }
}
