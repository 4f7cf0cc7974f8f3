import { h, setText } from '../../ui/dom.js';
import { openAudioFile, type AudioFile } from '../audio/audio-file.js';
import type { Messages } from './messages.js';

/** The most errors that one message lists. */
const MAX_PROBLEMS = 5;

const carriesFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;

/** Opens the files that are chosen, or dropped anywhere on the page, in turn. A bad one stops none of the others. */
export class FilePicker {
  private readonly input = h('input', { type: 'file', accept: 'audio/*,video/*', multiple: true, hidden: true });
  private readonly status = h('p', { class: 'hint', 'aria-live': 'polite' });
  readonly element = h('div', { class: 'opener' }, this.input, this.status);
  private opening = Promise.resolve();
  private withdrawMessage?: () => void;

  /** `isFirst` is for the first good file of those that came together. */
  constructor(
    private readonly messages: Messages,
    private readonly onOpen: (file: AudioFile, isFirst: boolean) => void,
  ) {
    this.input.addEventListener('change', () => {
      this.take(this.input.files);
      this.input.value = '';
    });
    this.acceptDrops();
  }

  ask(): void {
    this.input.click();
  }

  private acceptDrops(): void {
    const highlight = (on: boolean): boolean => document.body.classList.toggle('dragging', on);
    addEventListener('dragover', (event) => highlight(carriesFiles(event)) && event.preventDefault());
    addEventListener('dragleave', () => highlight(false));
    addEventListener('drop', (event) => {
      highlight(false);
      // A view may have taken the file for itself.
      if (event.defaultPrevented || !carriesFiles(event)) return;
      event.preventDefault();
      this.take(event.dataTransfer?.files);
    });
  }

  private take(list?: FileList | null): void {
    const files = [...(list ?? [])];
    this.opening = this.opening.then(() => this.open(files));
  }

  private async open(files: File[]): Promise<void> {
    const problems: string[] = [];
    this.withdrawMessage?.();
    for (const [index, file] of files.entries()) {
      setText(this.status, `Opening ${file.name}…`);
      const result = await openAudioFile(file).catch((error: Error) => error);
      if (result instanceof Error) problems.push(result.message);
      else this.onOpen(result, index === problems.length);
    }
    setText(this.status, '');
    if (problems.length === 0) return;
    const more = problems.length - MAX_PROBLEMS;
    const text = [...problems.slice(0, MAX_PROBLEMS), ...(more > 0 ? [`${more} more could not be opened.`] : [])];
    this.withdrawMessage = this.messages.show(text.join(' '), { 'Choose another': () => this.ask() });
  }
}
