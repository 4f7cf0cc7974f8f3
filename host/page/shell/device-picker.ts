import { h } from '../../ui/dom.js';
import { preferences, remember } from './preferences.js';

interface Listeners {
  onPick(): void;
  /** A microphone has been added. */
  onPlugIn(): void;
}

/** The list of microphones, kept up to date. The choice goes into the preferences. */
export class DevicePicker {
  readonly element = h('select', { 'aria-label': 'Input device' }, new Option('Default microphone', ''));
  private count = Infinity;

  constructor(private readonly listeners: Listeners) {
    this.element.addEventListener('change', () => {
      remember({ deviceId: this.element.value });
      listeners.onPick();
    });
    navigator.mediaDevices?.addEventListener('devicechange', () => void this.refresh());
    void this.refresh();
  }

  /** Reads the list again. Browsers name the devices only once a microphone has been opened. */
  async refresh(): Promise<void> {
    const devices = (await navigator.mediaDevices?.enumerateDevices().catch(() => undefined)) ?? [];
    const inputs = devices.filter(({ kind }) => kind === 'audioinput');
    const options = inputs
      .filter(({ deviceId }) => deviceId !== '' && deviceId !== 'default')
      .map(({ label, deviceId }, index) => new Option(label || `Microphone ${index + 1}`, deviceId));
    this.element.replaceChildren(this.element.options[0], ...options);
    this.element.selectedIndex = 1 + options.findIndex(({ value }) => value === preferences.deviceId);

    const added = inputs.length > this.count;
    this.count = inputs.length;
    if (added) this.listeners.onPlugIn();
  }
}
