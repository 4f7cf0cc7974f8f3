import { writeMidi, type MidiEvent } from 'midi-file';
import { KEYS, velocityOf } from '../../../worklet/notes/keys.js';
import type { PlayedNote } from './transcriber.js';

/** At 120 beats a minute, which makes a tick a millisecond. */
const MICROSECONDS_PER_BEAT = 500_000;
const TICKS_PER_BEAT = 500;
const TICKS_PER_SECOND = (1e6 * TICKS_PER_BEAT) / MICROSECONDS_PER_BEAT;

export type KeyedNote = Pick<PlayedNote, 'start' | 'end' | 'peak'> & { readonly key: number };

/** A Standard MIDI File of one track. The notes must be in order, and not overlap. */
export function midiFileOf(notes: readonly KeyedNote[]): Uint8Array<ArrayBuffer> {
  let now = 0;
  const wait = (seconds: number): number => {
    const ticks = Math.max(0, Math.round(seconds * TICKS_PER_SECOND) - now);
    now += ticks;
    return ticks;
  };
  const events = notes.flatMap(({ start, end, peak, key }): MidiEvent[] => {
    const note = { channel: 0, noteNumber: Math.max(0, Math.min(KEYS - 1, key)) };
    return [
      { type: 'noteOn', deltaTime: wait(start), ...note, velocity: velocityOf(peak) },
      { type: 'noteOff', deltaTime: wait(end), ...note, velocity: 0 },
    ];
  });
  const track: MidiEvent[] = [
    { type: 'setTempo', deltaTime: 0, meta: true, microsecondsPerBeat: MICROSECONDS_PER_BEAT },
    ...events,
    { type: 'endOfTrack', deltaTime: 0, meta: true },
  ];
  return Uint8Array.from(
    writeMidi({ header: { format: 0, numTracks: 1, ticksPerBeat: TICKS_PER_BEAT }, tracks: [track] }),
  );
}
