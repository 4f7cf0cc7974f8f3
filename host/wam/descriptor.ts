import version from '#built/version';
import type { WamDescriptor } from '@webaudiomodules/api';

/** The build also writes this as descriptor.json. */
export const DESCRIPTOR: WamDescriptor = {
  identifier: 'kalmonic.denoiser-tuner',
  name: 'Kalmonic',
  vendor: 'Kalmonic',
  description: 'Low-delay denoiser for voices and instruments, with a pitch readout and MIDI out',
  version,
  apiVersion: '2.0.0',
  thumbnail: 'thumbnail.svg',
  keywords: ['effect', 'denoiser', 'noise reduction', 'tuner', 'audio to midi'],
  isInstrument: false,
  website: '',
  hasAudioInput: true,
  hasAudioOutput: true,
  hasAutomationInput: true,
  hasAutomationOutput: false,
  hasMidiInput: false,
  hasMidiOutput: true,
  hasMpeInput: false,
  hasMpeOutput: false,
  hasOscInput: false,
  hasOscOutput: false,
  hasSysexInput: false,
  hasSysexOutput: false,
};
