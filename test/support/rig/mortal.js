// Loaded into a worklet scope before Kalmonic. An engine there dies in the first block after `harmonics` is set to 13.
const { Instance } = WebAssembly;

WebAssembly.Instance = function (module) {
  const { exports } = new Instance(module);
  let doomed = false;
  const setHarmonics = () => {
    doomed = new Float64Array(exports.memory.buffer, exports.stagedAddress(), 1)[0] === 13;
    exports.setHarmonics();
  };
  const process = (frames, channels) => {
    if (doomed) throw new WebAssembly.RuntimeError('unlucky');
    exports.process(frames, channels);
  };
  return { exports: { ...exports, setHarmonics, process } };
};
