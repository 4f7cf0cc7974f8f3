import type { WamEvent } from '@webaudiomodules/api';

export interface Pending {
  /** The context's frame at which the event falls due. */
  frame: number;
  /** The main thread's number for the event; 0 for one from another plugin. */
  id: number;
  event: WamEvent;
}

/** Several seconds of a host's automation. Beyond this, the queue allocates. */
const INITIAL_CAPACITY = 1024;

interface Entry extends Pending {
  arrival: number;
}

const emptyEntry = (): Entry => ({ frame: 0, id: 0, event: undefined as never, arrival: 0 });
const isBefore = (a: Entry, b: Entry): boolean => a.frame < b.frame || (a.frame === b.frame && a.arrival < b.arrival);

/** A priority queue of events by time, and then by arrival. Its entries are pooled. */
export class EventQueue {
  /** The first `count` are a binary heap, and the rest are spare. */
  private readonly entries = Array.from({ length: INITIAL_CAPACITY }, emptyEntry);
  private count = 0;
  private arrivals = 0;

  constructor(private readonly sampleRate: number) {}

  /** An event with no time, or one in the past, falls due at `now`. */
  add(event: WamEvent, id: number, now: number): void {
    const { entries } = this;
    if (this.count === entries.length) entries.push(emptyEntry());
    const entry = entries[this.count];
    entry.frame = Math.max(now, Math.round((event.time ?? 0) * this.sampleRate) || 0);
    entry.id = id;
    entry.event = event;
    entry.arrival = this.arrivals++;
    let at = this.count++;
    for (; at > 0 && isBefore(entry, entries[(at - 1) >> 1]); at = (at - 1) >> 1) entries[at] = entries[(at - 1) >> 1];
    entries[at] = entry;
  }

  /** Removes the next event, if it falls due before `frame`. Its record is valid until the next `add`. */
  takeBefore(frame: number): Readonly<Pending> | undefined {
    const { entries } = this;
    const next = entries[0];
    if (this.count === 0 || next.frame >= frame) return undefined;
    const last = entries[--this.count];
    let at = 0;
    for (let child = 1; child < this.count; at = child, child = 2 * at + 1) {
      if (child + 1 < this.count && isBefore(entries[child + 1], entries[child])) child++;
      if (isBefore(last, entries[child])) break;
      entries[at] = entries[child];
    }
    entries[at] = last;
    entries[this.count] = next;
    return next;
  }

  /** Drops every event, and returns the numbers of those from the main thread. */
  clear(): number[] {
    const dropped = this.entries.slice(0, this.count).sort((a, b) => (isBefore(a, b) ? -1 : 1));
    this.count = 0;
    return dropped.map(({ id }) => id).filter((id) => id !== 0);
  }
}
