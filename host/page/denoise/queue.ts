import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { FILE_DEFAULTS } from '../../audio/denoised.js';
import type { Sources } from '../shell/sources.js';
import { DenoiseTask } from './denoise-task.js';

/** The debounce time for a slider. */
const SETTLE_MS = 300;

/** The A/B switch is for listening, and a noise estimate frozen before the file starts would hold nothing. */
const forFiles = (settings: KalmonicParameters): KalmonicParameters => ({
  ...settings,
  bypass: false,
  freeze: false,
  ...FILE_DEFAULTS,
});

/** Cleans the open files one at a time, and again whenever the settings change. */
export class Queue {
  items: readonly DenoiseTask[] = [];
  private parameters: KalmonicParameters;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly sources: Sources,
    settings: KalmonicParameters,
    private readonly onChange: () => void,
  ) {
    this.parameters = forFiles(settings);
  }

  /** The file in the player. */
  get chosen(): DenoiseTask | undefined {
    return this.items.find(({ file }) => file === this.sources.filePlayer?.file);
  }

  /** Whether closing the page would lose a recording. */
  get hasUnsavedRecording(): boolean {
    return this.items.some(({ file, isSaved }) => file.isRecording && !isSaved);
  }

  /** A file that was cancelled, or has failed, waits until it is asked for by itself. */
  saveAll(): void {
    for (const item of this.items) if (item.state !== 'stopped') void item.save();
  }

  /** Adds a task for each file that was opened, and drops those of files that were removed. */
  follow(): void {
    const known = new Map(this.items.map((item) => [item.file, item]));
    const { files } = this.sources;
    this.items = files.map((file) => known.get(file) ?? new DenoiseTask(file, this.parameters, () => this.advance()));
    for (const item of known.values()) if (!files.includes(item.file)) item.cancel();
    this.advance();
  }

  set(settings: KalmonicParameters): void {
    if (JSON.stringify(forFiles(settings)) === JSON.stringify(this.parameters)) return;
    this.parameters = forFiles(settings);
    for (const item of this.items) item.restart(this.parameters);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.advance();
    }, SETTLE_MS);
    this.onChange();
  }

  /** First what the user is waiting to save, then what is being heard, then the rest in order. */
  private advance(): void {
    if (this.timer === undefined && !this.items.some(({ state }) => state === 'cleaning')) {
      const waiting = this.items.filter(({ state }) => state === 'waiting');
      void (
        waiting.find(({ wanted }) => wanted) ??
        waiting.find((item) => item === this.chosen) ??
        waiting[0]
      )?.clean();
    }
    this.onChange();
  }
}
