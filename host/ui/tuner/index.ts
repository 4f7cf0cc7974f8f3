/** `kalmonic/tuner`: importing it defines `<kalmonic-tuner>`. */
export { KalmonicTuner } from './element.js';
export type { TunerProps } from './jsx.js';
export type { TunerSettings } from '../tuning/settings.js';
