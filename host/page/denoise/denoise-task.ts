import type { KalmonicParameters } from '../../../worklet/parameters.js';
import type { AudioFile } from '../audio/audio-file.js';
import type { Job, Progress } from '../audio/file.worker.js';
import { runJob } from '../audio/job.js';
import type { Packed } from '../audio/pack.js';
import { download } from '../shell/download.js';

/** The denoising of one file. Its result, if it has one, always matches the current settings. */
export class DenoiseTask {
  /** `waiting` means queued. A task that is `stopped` restarts only on request. */
  state: 'waiting' | 'cleaning' | 'cleaned' | 'saving' | 'stopped' = 'waiting';
  share = 0;
  peaks: Progress['peaks'];
  /** Whether it is saved as soon as it is clean. */
  wanted = false;
  /** Messages from the last job. */
  outcome = '';
  /** Whether the file has been saved, cleaned or as it was. */
  isSaved = false;
  private cleaned?: Packed;
  private job?: AbortController;

  constructor(
    readonly file: AudioFile,
    private parameters: KalmonicParameters,
    private readonly onChange: () => void,
  ) {}

  /** What is wrong with the file, in sentences. Some of it shows only as it is decoded. */
  get notes(): string[] {
    return [...(this.file.notes ?? []), ...(this.cleaned?.notes ?? [])];
  }

  /** Drops whatever was made with other settings. */
  restart(parameters: KalmonicParameters): void {
    this.job?.abort();
    this.parameters = parameters;
    this.cleaned = undefined;
    this.peaks &&= [this.peaks[0], new Float32Array(this.peaks[1].length)];
    if (this.state !== 'stopped') [this.state, this.outcome] = ['waiting', ''];
  }

  async clean(): Promise<void> {
    const cleaned = await this.run('cleaning', { file: this.file, parameters: this.parameters });
    if (!cleaned) return;
    [this.cleaned, this.state] = [cleaned, 'cleaned'];
    if (this.wanted) await this.save();
    this.onChange();
  }

  async save(): Promise<void> {
    const { file, cleaned, parameters } = this;
    if (this.state === 'saving') return;
    this.wanted = true;
    if (!cleaned) return this.resume();
    const isWav = /^(RIF[FX]|[RB][FW]64)/.test(
      await file.original
        .slice(0, 4)
        .text()
        .catch(() => 'RIFF'),
    );
    if (cleaned !== this.cleaned || !this.wanted) return;
    const packed = isWav ? { ...cleaned, notes: [] } : await this.run('saving', { file, cleaned: cleaned.blob });
    if (!packed) return;
    const [, stem, own] = /^(.+?)(\.\w{1,5})?$/s.exec(file.name) ?? ['', 'sound'];
    // One container goes by many names, such as .m4a and .mp4, so a file that keeps its kind keeps its own.
    const extension = packed.extension === '.wav' || !own || /^\.wav$/i.test(own) ? packed.extension : own;
    const name = `${stem}-${parameters.listen === 'output' ? 'cleaned' : parameters.listen}${extension}`;
    download(packed.blob, name);
    this.isSaved ||= parameters.listen === 'output';
    [this.state, this.wanted, this.outcome] = ['cleaned', false, [`Saved as ${name}.`, ...packed.notes].join(' ')];
    this.onChange();
  }

  saveOriginal(): void {
    download(this.file.original, this.file.name);
    this.isSaved = true;
  }

  resume(): void {
    if (this.state === 'stopped') [this.state, this.outcome] = ['waiting', ''];
    this.onChange();
  }

  cancel(outcome = 'Cancelled.'): void {
    this.job?.abort();
    [this.state, this.wanted, this.outcome] = [this.cleaned ? 'cleaned' : 'stopped', false, outcome];
    this.onChange();
  }

  /** Resolves to undefined if the job fails or is called off. */
  private async run(state: 'cleaning' | 'saving', job: Job): Promise<Packed | undefined> {
    this.job?.abort();
    const { signal } = (this.job = new AbortController());
    const original = this.peaks?.[0];
    const onProgress = ({ share, peaks }: Progress): void => {
      if (signal.aborted) return;
      this.share = share;
      if (peaks) this.peaks = [peaks[0].map((peak, at) => Math.max(peak, original?.[at] ?? 0)), peaks[1]];
      this.onChange();
    };
    [this.state, this.share, this.outcome] = [state, 0, ''];
    this.onChange();
    try {
      const done = await runJob(job, onProgress, signal);
      return signal.aborted ? undefined : done;
    } catch (error) {
      if (!signal.aborted)
        this.cancel(`It could not be ${state === 'saving' ? 'saved' : 'cleaned'}. ${(error as Error).message}`);
      return undefined;
    }
  }
}
