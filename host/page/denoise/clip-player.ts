import { h } from '../../ui/dom.js';

/** A WAV file to play or save. It is hidden until it has one. */
export class ClipPlayer {
  readonly audio: HTMLAudioElement;
  readonly element: HTMLElement;
  private readonly link: HTMLAnchorElement;

  constructor(label: string) {
    this.audio = h('audio', { controls: true, 'aria-label': label });
    this.link = h('a', { class: 'button', 'aria-label': `Save WAV: ${label}` }, 'Save WAV');
    const caption = h('span', { class: 'caption' }, label);
    this.element = h('div', { class: 'row clip', hidden: true }, caption, this.audio, this.link);
  }

  load(wav: Blob, fileName: string): void {
    this.clear();
    this.audio.src = this.link.href = URL.createObjectURL(wav);
    this.link.download = fileName;
    this.element.hidden = false;
  }

  clear(): void {
    this.audio.pause();
    URL.revokeObjectURL(this.link.href);
    this.element.hidden = true;
  }
}
