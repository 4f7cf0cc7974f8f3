/* global AudioWorkletProcessor, gc */
// Loaded into a worklet scope before the code under test, to count what that code keeps and does there.

const memories = [];
const counts = { blocks: 0, messages: 0 };
const register = globalThis.registerProcessor;

WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...args) {
    super(...args);
    memories.push(new WeakRef(this.exports.memory));
  }
};

globalThis.registerProcessor = (name, Processor) =>
  register(
    name,
    class extends Processor {
      process(...args) {
        counts.blocks++;
        return super.process(...args);
      }
    },
  );

register(
  'census',
  class extends AudioWorkletProcessor {
    constructor() {
      super();
      const ports = Object.getPrototypeOf(this.port);
      const post = ports.postMessage;
      ports.postMessage = function (message) {
        if (message.bytes === undefined) counts.messages++;
        post.call(this, message);
      };
      this.port.onmessage = () => {
        gc();
        const bytes = memories.reduce((total, memory) => total + (memory.deref()?.buffer.byteLength ?? 0), 0);
        this.port.postMessage({ ...counts, bytes });
      };
    }

    process() {
      return true;
    }
  },
);
