// AssemblyScript. Runs the product's own feature extractor, and keeps the note network's inputs.
import { Hilbert } from '../../dsp-as/filters/hilbert';
import { Floats, addressOf, copy, floats } from '../../dsp-as/math/vector';
import { CANDIDATES } from '../../dsp-as/network/note-network';
import { LONGEST_WINDOW_SECONDS } from '../../dsp-as/note/salience';
import { hzAt } from '../../dsp-as/note/grid';
import { FeatureExtractor } from '../../dsp-as/note/feature-extractor';
import { AnalyticBuffer } from '../../dsp-as/filters/analytic-buffer';

/** Floats in each buffer. */
const CAPACITY: i32 = 180000;
const buffers: StaticArray<Floats> = [floats(CAPACITY), floats(CAPACITY), floats(CAPACITY)];
let hilbert = changetype<Hilbert>(0);
let analytic = changetype<AnalyticBuffer>(0);
let extractor = changetype<FeatureExtractor>(0);
let mono = changetype<Floats>(0);

export function start(sampleRate: f64, hop: i32): void {
  hilbert = new Hilbert(sampleRate, hop);
  analytic = new AnalyticBuffer(hilbert.outputRate, LONGEST_WINDOW_SECONDS);
  extractor = new FeatureExtractor(hilbert, analytic, hop / sampleRate);
  mono = floats(hop);
}

/** The address of a buffer: the sound, each frame's features, or its candidates' pitches. */
export function address(buffer: i32): usize {
  return addressOf(buffers[buffer], 0);
}

export function record(frames: i32, mode: i32): void {
  const values = extractor.features.values;
  for (let frame = 0, at = 0; frame < frames; at += mono.length) {
    copy(mono, 0, buffers[0], at, mono.length);
    analytic.append(hilbert.re, hilbert.im, hilbert.process(mono));
    if (!extractor.process(mono, mode, false)) continue;
    copy(buffers[1], frame * values.length, values, 0, values.length);
    for (let i = 0; i < CANDIDATES; i++)
      buffers[2][frame * CANDIDATES + i] = <f32>hzAt(extractor.candidates.all[i].cell);
    frame++;
  }
}
