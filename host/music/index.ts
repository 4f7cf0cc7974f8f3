export { INSTRUMENTS, type Instrument, type InstrumentName } from './instruments.js';
export { nearestNote, noteFrequency, type NearestNote } from './notes.js';
export type { TuningOptions } from './options.js';
export { parseScala } from './scala.js';
export { stretchCurve, type PianoKey, type StretchOptions } from './stretch.js';
export { TEMPERAMENTS, type Scale, type TemperamentName } from './temperaments.js';
