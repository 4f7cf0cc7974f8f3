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

/** A stage of the rig that can hold plugins. */
export async function host(setup) {
  const place = await stage(setup);
  const { context } = place;
  const [groupId] = await initializeWamHost(context);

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

  return { ...place, midiFrom, create: (state) => Plugin.createInstance(groupId, context, state) };
}

export const valuesOf = (values) =>
  Object.fromEntries(Object.entries(values).map(([id, value]) => [id, { id, value, normalized: false }]));

export const automation = (id, value, time, normalized = false) => ({
  type: 'wam-automation',
  time,
  data: { id, value, normalized },
});
