// AssemblyScript. Runs the product's own pitch path, with the shipped note network in the loop, and keeps its features.
import { FrontEnd, hopAt } from '../../dsp-as/chain/front-end';
import { configurePitch } from '../../dsp-as/chain/pitch-settings';
import { Channels, addressOf, channelsOf, copy } from '../../dsp-as/math/vector';
import { CANDIDATES } from '../../dsp-as/network/note-network';
import { FRAME_HOPS } from '../../dsp-as/note/feature-extractor';
import { hzAt } from '../../dsp-as/note/grid';
import { PitchTracker } from '../../dsp-as/pitch/tracker';
import { HumChoice, Settings } from '../../dsp-as/settings';

export { reserveWeights } from '../../dsp-as/network/weights';

/** Floats in each buffer. */
const CAPACITY: i32 = 190000;
/** The sound, the features of each frame that was classified, and a row for every frame. */
const buffers = channelsOf(3, CAPACITY);
const settings = new Settings();
let hops: i64 = 0;
let work = changetype<Channels>(0);
let frontEnd = changetype<FrontEnd>(0);
let tracker = changetype<PitchTracker>(0);

export function start(sampleRate: f64, mode: i32, cancelsHum: i32, sensitivity: f64, harmonics: i32): void {
  const hop = hopAt(sampleRate);
  settings.mode = mode;
  settings.hum = cancelsHum ? HumChoice.Auto : HumChoice.Off;
  settings.sensitivity = <f32>sensitivity;
  settings.harmonics = harmonics;
  // The defaults of worklet/parameters.ts.
  settings.minPitchHz = 25;
  settings.maxPitchHz = 4500;
  work = channelsOf(1, hop);
  frontEnd = new FrontEnd(sampleRate, hop, 1, settings);
  tracker = new PitchTracker(frontEnd.hilbert, frontEnd.analytic, hop / sampleRate);
  configurePitch(tracker, settings);
}

export function address(buffer: i32): usize {
  return addressOf(buffers[buffer], 0);
}

/** A frame's row holds whether it was classified, the reading, the cancelled hum's frequency and the candidates' pitches. */
export function record(frames: i32): void {
  const extractor = tracker.classifier.extractor;
  const values = extractor.features.values;
  const hop = work[0].length;
  const rows = buffers[2];
  for (let frame = 0, at = 0, written = 0; frame < frames; frame++) {
    let hasClassified = false;
    for (let i = 0; i < FRAME_HOPS; i++) {
      copy(work[0], 0, buffers[0], (frame * FRAME_HOPS + i) * hop, hop);
      frontEnd.condition(work, 1, tracker.pitch);
      const count = frontEnd.analyse(work, 1);
      hasClassified = tracker.process(hops++, frontEnd.mono, count, frontEnd.hum.frequency, frontEnd.hum.power);
    }
    if (hasClassified) copy(buffers[1], values.length * written++, values, 0, values.length);
    rows[at++] = <f32>hasClassified;
    rows[at++] = <f32>tracker.pitch.frequency;
    rows[at++] = <f32>frontEnd.hum.frequency;
    for (let i = 0; i < CANDIDATES; i++) rows[at++] = <f32>hzAt(extractor.candidates.all[i].cell);
  }
}
