// AssemblyScript. Runs the product's own listener, and keeps what the note network hears.
import { Hilbert } from '../../dsp-as/filters/hilbert';
import { Floats, addressOf, copy, floats } from '../../dsp-as/math/vector';
import { CANDIDATES } from '../../dsp-as/note/candidates';
import { LONGEST_WINDOW_SECONDS } from '../../dsp-as/note/evidence';
import { hzAt } from '../../dsp-as/note/grid';
import { Listener } from '../../dsp-as/note/listener';
import { History } from '../../dsp-as/pitch/history';

/** Floats in each buffer. */
const CAPACITY: i32 = 180000;
const buffers: StaticArray<Floats> = [floats(CAPACITY), floats(CAPACITY), floats(CAPACITY)];
let hilbert = changetype<Hilbert>(0);
let history = changetype<History>(0);
let listener = changetype<Listener>(0);
let mono = changetype<Floats>(0);

export function start(sampleRate: f64, hop: i32): void {
  hilbert = new Hilbert(sampleRate, hop);
  history = new History(hilbert.outputRate, LONGEST_WINDOW_SECONDS);
  listener = new Listener(hilbert, history, hop / sampleRate);
  mono = floats(hop);
}

/** The address of a buffer: the sound, each frame's features, or its candidates' pitches. */
export function address(buffer: i32): usize {
  return addressOf(buffers[buffer], 0);
}

export function record(frames: i32, mode: i32): void {
  const values = listener.features.values;
  for (let frame = 0, at = 0; frame < frames; at += mono.length) {
    copy(mono, 0, buffers[0], at, mono.length);
    history.append(hilbert.re, hilbert.im, hilbert.process(mono));
    if (!listener.hear(mono, mode, false)) continue;
    copy(buffers[1], frame * values.length, values, 0, values.length);
    for (let i = 0; i < CANDIDATES; i++)
      buffers[2][frame * CANDIDATES + i] = <f32>hzAt(listener.candidates.all[i].cell);
    frame++;
  }
}
