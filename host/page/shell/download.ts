import { h } from '../../ui/dom.js';

/** The browser needs the address until the user has said where the file goes. */
const KEEP_MS = 600_000;

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}
