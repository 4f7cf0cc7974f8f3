import { h, setText } from '../../ui/dom.js';
import { openAudioFile, type AudioFile } from '../audio/audio-file.js';
import type { Messages } from './messages.js';

const PROMPT = 'Choose or drop a file…';

const carriesFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;

/** Opens an audio file that is chosen, or dropped anywhere on the page. A bad file changes nothing. */
export class FilePicker {
  private readonly input = h('input', { type: 'file', accept: 'audio/*,video/*', hidden: true });
  private readonly label = h('span', {}, PROMPT);
  readonly element = h('div', {}, this.input);
  private openName = PROMPT;
  private latest?: File;
  private withdrawMessage?: () => void;

  constructor(
    private readonly messages: Messages,
    private readonly onOpen: (file: AudioFile) => void,
  ) {
    const choose = h('button', { type: 'button', class: 'file-button', title: 'Choose an audio file' }, this.label);
    choose.addEventListener('click', () => this.ask());
    this.element.append(choose);
    this.input.addEventListener('change', () => {
      void this.open(this.input.files?.[0]);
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
      void this.open(event.dataTransfer?.files[0]);
    });
  }

  private async open(file?: File): Promise<void> {
    if (!file) return;
    this.latest = file;
    this.withdrawMessage?.();
    setText(this.label, `Opening ${file.name}…`);
    const result = await openAudioFile(file).catch((error: Error) => error);
    if (this.latest !== file) return;
    if (result instanceof Error) {
      this.withdrawMessage = this.messages.show(result.message, { 'Choose another': () => this.ask() });
    } else {
      this.openName = file.name;
      this.onOpen(result);
    }
    setText(this.label, this.openName);
  }
}
