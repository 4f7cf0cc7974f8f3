/* global AudioWorkletProcessor, registerProcessor */

/** Keeps the first `frames` of stereo that it is given, and posts them. It first posts to say that it has started. */
class Recorder extends AudioWorkletProcessor {
  at = 0;

  constructor({ processorOptions: { frames } }) {
    super();
    this.channels = [new Float32Array(frames), new Float32Array(frames)];
    this.port.postMessage(null);
  }

  process([input], [[output]]) {
    const left = this.channels[0].length - this.at;
    if (left <= 0) return false;
    input.forEach((samples, channel) => this.channels[channel].set(samples.subarray(0, left), this.at));
    this.at += output.length;
    if (output.length >= left) this.port.postMessage(this.channels);
    return true;
  }
}

registerProcessor('recorder', Recorder);
