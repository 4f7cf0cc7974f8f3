/** `kalmonic`: the denoiser and tuner as a Web Audio node. */
export type { KalmonicParameters, ParameterChanges } from '../../worklet/parameters.js';
export type { Reading } from '../../worklet/reading.js';
export { createKalmonicNode } from './create.js';
export { MicrophoneError, openMicrophone } from './microphone.js';
export type { KalmonicNode, KalmonicNodeOptions } from './node.js';
