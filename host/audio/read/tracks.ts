// Which of a file's sound tracks is cleaned.
import { empty } from './faults.js';

export interface SoundTrack {
  /** Whether there is a decoder for it. */
  readonly isKnown: boolean;
  readonly isDefault: boolean;
}

/** The number of a track, counted from 1: the `wanted` one, or else that which a player would play. */
export function chooseTrack(tracks: readonly SoundTrack[], wanted?: number): number {
  if (tracks.length === 0) throw empty('it has no sound track');
  if (wanted === undefined) {
    const known = tracks.filter(({ isKnown }) => isKnown);
    return 1 + tracks.indexOf(known.find(({ isDefault }) => isDefault) ?? known[0] ?? tracks[0]);
  }
  if (wanted > tracks.length) throw empty(`it has no sound track ${wanted}, only ${tracks.length}`);
  return wanted;
}
