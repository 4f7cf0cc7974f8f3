import type { WamEvent } from '@webaudiomodules/api';

export interface Pending {
  /** The context's frame at which the event falls due. */
  readonly frame: number;
  /** The main thread's number for the event; 0 for one from another plugin. */
  readonly id: number;
  readonly event: WamEvent;
}

/** Scheduled events in order of time, and of arrival where times are equal. Taking one allocates nothing. */
export class EventQueue {
  private pending: Pending[] = [];
  private taken = 0;

  constructor(private readonly sampleRate: number) {}

  /** An event with no time, or one in the past, falls due at `now`. */
  add(event: WamEvent, id: number, now: number): void {
    const { pending } = this;
    if (2 * this.taken > pending.length) {
      pending.splice(0, this.taken);
      this.taken = 0;
    }
    const frame = Math.max(now, Math.round((event.time ?? 0) * this.sampleRate) || 0);
    let low = this.taken;
    for (let high = pending.length; low < high;) {
      const middle = (low + high) >> 1;
      if (pending[middle].frame <= frame) low = middle + 1;
      else high = middle;
    }
    pending.splice(low, 0, { frame, id, event });
  }

  /** Removes and returns the next event, if it falls due before `frame`. */
  takeBefore(frame: number): Pending | undefined {
    const isDue = this.taken < this.pending.length && this.pending[this.taken].frame < frame;
    return isDue ? this.pending[this.taken++] : undefined;
  }

  /** Drops every event, and returns the numbers of those from the main thread. */
  clear(): number[] {
    const ids = this.pending.slice(this.taken).map(({ id }) => id);
    this.pending = [];
    this.taken = 0;
    return ids.filter((id) => id !== 0);
  }
}
