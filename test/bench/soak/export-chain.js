// An AssemblyScript transform that exports the engine's private `chain`, whose covariances the soak reads.
export default class ExportChain {
  afterCompile(module) {
    module.addGlobalExport('dsp-as/realtime/chain', 'chain');
  }
}
