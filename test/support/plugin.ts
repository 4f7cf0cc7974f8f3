/** How MIDI out behaved before it had settings, and so how a state without them must open. */
export const MIDI_DEFAULTS = { minNote: 0, bendRange: 2, a4: 440, scale: 'chromatic', root: 'C' };
