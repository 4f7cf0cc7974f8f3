// A small host on the SDK. It runs in the rig's page.
import { WamNode, addFunctionModule, initializeWamHost } from '@webaudiomodules/sdk';
import { collect, stage } from '/rig/rig.js';
import pluginUrl from '/plugin-url.js';

export const { default: Plugin } = await import(pluginUrl);

function registerSink() {
  const { WamProcessor } = globalThis.webAudioModules.getModuleScope('sink');
  globalThis.registerProcessor(
    'sink',
    class extends WamProcessor {
      _process() {}
      _onMidi() {}
    },
  );
}

/** Runs on the audio thread, as a host's own code may, and posts a processor's delay from that processor's port. */
function postDelay(groupId, groupKey, instanceId) {
  const processor = globalThis.webAudioModules.getGroup(groupId, groupKey).processors.get(instanceId);
  processor.port.postMessage({ processorDelay: processor.getCompensationDelay() });
}

/** A stage of the rig that can hold plugins. */
export async function host(setup) {
  const place = await stage(setup);
  const { context } = place;
  const [groupId, groupKey] = await initializeWamHost(context);

  /** Routes a plugin's events to one made of the SDK's own classes, and returns the MIDI that arrives there. */
  async function midiFrom(node) {
    await WamNode.addModules(context, 'sink');
    await addFunctionModule(context.audioWorklet, registerSink);
    const sink = new WamNode({ audioContext: context, groupId, moduleId: 'sink', instanceId: 'sink' }, {});
    await sink._initialize();
    sink.connect(context.destination);
    node.connectEvents('sink');
    return collect(sink, 'wam-midi');
  }

  async function processorDelay(node) {
    const answer = new Promise((resolve) =>
      node.port.addEventListener('message', ({ data }) => 'processorDelay' in data && resolve(data.processorDelay)),
    );
    await addFunctionModule(context.audioWorklet, postDelay, groupId, groupKey, node.instanceId);
    return answer;
  }

  return { ...place, midiFrom, processorDelay, create: (state) => Plugin.createInstance(groupId, context, state) };
}

export const valuesOf = (values) =>
  Object.fromEntries(Object.entries(values).map(([id, value]) => [id, { id, value, normalized: false }]));

export const automation = (id, value, time, normalized = false) => ({
  type: 'wam-automation',
  time,
  data: { id, value, normalized },
});
