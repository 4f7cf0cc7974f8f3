// The page's side of the rig: what a function given to `Tab.run` can use.
import { decode, encode } from './wire.js';

export { createKalmonicNode } from 'kalmonic';

/** A test cannot write `import()` itself, because Vitest rewrites it. */
export const load = (specifier) => import(specifier);

export const nextEvent = (target, type) =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

/** Polls until `check` gives something true, and returns that. */
export async function until(check) {
  for (const deadline = performance.now() + 60_000; performance.now() < deadline;) {
    const result = await check();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  throw new Error(`This never came true: ${check}`);
}

/** Waits until a live context has played for this much longer. */
export function playFor(context, seconds) {
  const end = context.currentTime + seconds;
  return until(() => context.currentTime >= end);
}

/** The error that `action` throws or rejects with, as text; null if it succeeds. */
export const failureOf = async (action) => (async () => action())().then(() => null, String);

/** The details of a target's events of one type, in an array that grows. */
export function collect(target, type) {
  const details = [];
  target.addEventListener(type, ({ detail }) => details.push(detail));
  return details;
}

export const loadScript = (src) =>
  nextEvent(document.head.appendChild(Object.assign(document.createElement('script'), { src })), 'load');

export async function loadTone() {
  if (!window.Tone) {
    window.TONE_SILENCE_LOGGING = true;
    await loadScript('/node_modules/tone/build/Tone.js');
  }
  return window.Tone;
}

/** A context of one library, the context that owns its graph, and a maker of worklet nodes. */
async function makeContext({ kind, live, frames, sampleRate, renderSizeHint }) {
  if (kind === 'tone') {
    const Tone = await loadTone();
    const context = live
      ? new Tone.Context({ sampleRate })
      : new Tone.OfflineContext(2, frames / sampleRate, sampleRate);
    return { context, graph: context.rawContext, makeNode: (...args) => context.createAudioWorkletNode(...args) };
  }
  const library = kind === 'native' ? window : await import('standardized-audio-context');
  const context = live
    ? new library.AudioContext({ sampleRate })
    : new library.OfflineAudioContext({ numberOfChannels: 2, length: frames, sampleRate, renderSizeHint });
  return { context, graph: context, makeNode: (...args) => new library.AudioWorkletNode(context, ...args) };
}

const liveGraphs = [];

/** On a busy machine Chromium may render once more after `suspend` has resolved. The set-up is then made again. */
class ClockMoved extends Error {}
const SETUP_TRIES = 5;

/**
 * A context that has not started, on which `play` runs audio through a node from the node's first block. A live one
 * has run for a moment and been suspended, so its clock is not at zero.
 */
export async function stage({ kind = 'native', live = false, frames = 128, sampleRate = 48000, renderSizeHint } = {}) {
  const { context, graph, makeNode } = await makeContext({ kind, live, frames, sampleRate, renderSizeHint });
  if (live) {
    liveGraphs.push(graph);
    await graph.audioWorklet.addModule('/rig/recorder.js');
    await graph.resume();
    await playFor(graph, 0.03);
    await graph.suspend();
  }
  const stoppedAt = graph.currentTime;

  function source(channels, when = 0) {
    const node = graph.createBufferSource();
    const buffer = graph.createBuffer(channels.length, channels[0].length, graph.sampleRate);
    channels.forEach((samples, channel) => buffer.getChannelData(channel).set(samples));
    node.buffer = buffer;
    node.start(when);
    return node;
  }

  /** Resolves to the two channels that `node` puts out over the stage's length. */
  async function record(node) {
    if (!live) {
      node.connect(graph.destination);
      const rendered = await graph.startRendering();
      return [0, 1].map((channel) => rendered.getChannelData(channel));
    }
    const recorder = makeNode('recorder', { processorOptions: { frames } });
    const nextMessage = () => new Promise((resolve) => (recorder.port.onmessage = ({ data }) => resolve(data)));
    await nextMessage();
    node.connect(recorder).connect(graph.destination);
    if (graph.currentTime !== stoppedAt) throw new ClockMoved('The suspended context went on playing');
    return (await Promise.all([nextMessage(), graph.resume()]))[0];
  }

  return { context, graph, source, record, play: (channels, node) => record(source(channels).connect(node)) };
}

/** Called by `Tab.run`. */
export async function runTask(task, input, triesLeft = SETUP_TRIES) {
  try {
    return encode(await task(await import('./rig.js'), decode(input)));
  } catch (error) {
    if (!(error instanceof ClockMoved) || triesLeft === 1) throw error;
    return await runTask(task, input, triesLeft - 1);
  } finally {
    // WebKitGTK 2.50 sometimes crashes as it closes a context that has any worklet, so they are only suspended.
    await Promise.all(liveGraphs.splice(0).map((graph) => graph.state !== 'closed' && graph.suspend()));
  }
}
