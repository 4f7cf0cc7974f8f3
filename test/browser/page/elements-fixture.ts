// Bundled and loaded twice, as when a DAW holds two copies of the plugin.
import { HarmonicBars } from '../../../host/ui/harmonic-bars.js';
import { LevelMeter } from '../../../host/ui/level-meter.js';
import { ParameterControls } from '../../../host/ui/parameter-controls.js';
import { PitchReadout } from '../../../host/ui/pitch-readout.js';

const ui = { HarmonicBars, LevelMeter, ParameterControls, PitchReadout };

declare global {
  var copies: (typeof ui)[];
}

(globalThis.copies ??= []).push(ui);
