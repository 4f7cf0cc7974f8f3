/// <reference types="vite-plugin-pwa/client" />
import { registerSW } from 'virtual:pwa-register';
import type { Messages } from './messages.js';

/** Caches the page for offline use. A new version waits until asked for, since a reload would stop the sound. */
export function workOffline(messages: Messages): void {
  const update = registerSW({
    onNeedRefresh: () => messages.show('A new version of Kalmonic is ready.', { Reload: () => void update() }),
  });
}
