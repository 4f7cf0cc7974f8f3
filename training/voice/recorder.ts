// AssemblyScript. Runs the engine's signal path, and records the network's features and the signals that its gains act
// on.
import { FrontEnd, hopAt } from '../../dsp-as/chain/front-end';
import { Comb } from '../../dsp-as/filters/comb';
import { Framing, LOW, SPEECH_STUDIO } from '../../dsp-as/filters/framing';
import { Stft } from '../../dsp-as/filters/stft';
import { Channels, Floats, addressOf, channelsOf, copy } from '../../dsp-as/math/vector';
import { HumChoice, Settings } from '../../dsp-as/settings';
import { SpeechAnalysis } from '../../dsp-as/speech/analysis';

/** Floats in each buffer. */
const CAPACITY: i32 = 1 << 16;
/** Two signals, the features, and the long bands' centres. */
const buffers = channelsOf(4, CAPACITY);
const settings = new Settings();
let work = changetype<Channels>(0);
let frontEnd = changetype<FrontEnd>(0);
let analysis = changetype<SpeechAnalysis>(0);

export function start(sampleRate: f64, comb: i32, bandwidthHz: f64, cancelsHum: i32, keepsSinging: i32): void {
  const hop = hopAt(sampleRate);
  settings.hum = cancelsHum ? HumChoice.Auto : HumChoice.Off;
  settings.singing = keepsSinging != 0;
  work = channelsOf(2, hop);
  frontEnd = new FrontEnd(sampleRate, hop, 2, settings);
  const short = new Stft(sampleRate, new Framing(hop, LOW), 2);
  analysis = new SpeechAnalysis(sampleRate, short, new Comb(sampleRate, hop, 2));
  analysis.comb.tuner.type = comb;
  analysis.comb.tuner.bandwidthHz = <f32>bandwidthHz;
  analysis.resetFrames();
  append(analysis.longBands.centres, 3, 0);
}

export function address(buffer: i32): usize {
  return addressOf(buffers[buffer], 0);
}

function append(values: Floats, buffer: i32, at: i32): i32 {
  copy(buffers[buffer], at, values, 0, values.length);
  return at + values.length;
}

/**
 * Takes the two signals as channels, for `frames` long frames. Leaves in them the first channel as it is analysed, and
 * its comb's output. The features of a long frame are followed by those of its three short ones.
 */
export function record(frames: i32, channels: i32): void {
  const hop = work[0].length;
  const features = analysis.features[0];
  for (let at = 0, written = 0; at < frames * SPEECH_STUDIO.step * hop; at += hop) {
    for (let c = 0; c < channels; c++) copy(work[c], 0, buffers[c], at, hop);
    frontEnd.condition(work, channels, frontEnd.voice.reliable);
    frontEnd.analyse(work, channels);
    const endsFrame = analysis.process(work, channels, frontEnd.voice, frontEnd.hum.buzzPower, settings.singing);
    append(work[0], 0, at);
    append(analysis.comb.output[0], 1, at);
    if (!endsFrame) continue;
    if (analysis.long.hopsSinceFrame == 0) written = append(features.long.map.values, 2, written);
    written = append(features.frame, 2, append(features.short.values, 2, written));
  }
}
