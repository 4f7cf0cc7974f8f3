/** The Web Audio Modules 2 plugin. A host imports this file by URL. */
import { WebAudioModule } from '@webaudiomodules/sdk';
import { DESCRIPTOR } from './descriptor.js';
import { PluginGui } from './gui.js';
import { KalmonicWamNode } from './node.js';

export default class KalmonicWam extends WebAudioModule<KalmonicWamNode> {
  override _descriptor = { ...DESCRIPTOR };

  constructor(groupId: string, audioContext: BaseAudioContext) {
    super(groupId, audioContext);
    // The SDK's is a coarse timestamp, which instances made together would share.
    const value = `${this.moduleId}.${crypto.getRandomValues(new Uint32Array(2)).join('')}`;
    Object.defineProperty(this, 'instanceId', { value });
  }

  /** The SDK's own drops the state. */
  override async initialize(state?: unknown): Promise<this> {
    this._audioNode ??= await this.createAudioNode(state);
    this.initialized = true;
    return this;
  }

  override createAudioNode(state?: unknown): Promise<KalmonicWamNode> {
    return KalmonicWamNode.create(this, state);
  }

  override async createGui(): Promise<Element> {
    return new PluginGui(this.audioNode);
  }

  override destroyGui(gui?: Element): void {
    gui?.remove();
  }
}
