import { button, h } from '../../ui/dom.js';

/** The actions that a message offers, by the label of their button. */
export type Actions = Record<string, () => void>;

/** The page's message bar. It holds the latest message, which screen readers announce. */
export class Messages {
  readonly element = h('div', { class: 'messages', role: 'alert' });

  /** Shows a message in place of any other, and returns a function that withdraws it. */
  show(text: string, actions: Actions = {}): () => void {
    const focused = document.activeElement as HTMLElement | null;
    const message = h('div', { class: 'card row message' }, h('p', {}, text));
    const withdraw = (): void => {
      if (message.contains(document.activeElement)) focused?.focus();
      message.remove();
    };
    for (const [label, act] of Object.entries<(() => void) | undefined>({ ...actions, Dismiss: undefined })) {
      message.append(
        button(label, () => {
          withdraw();
          act?.();
        }),
      );
    }
    this.element.replaceChildren(message);
    message.scrollIntoView({ block: 'nearest' });
    return withdraw;
  }
}
