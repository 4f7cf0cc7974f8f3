/** What a test can do to the page's microphones and audio contexts, once `rigDevices` has run in it. */
export interface Devices {
  tracks: MediaStreamTrack[];
  contexts: AudioContext[];
  /** Holds each later request for a microphone, once granted, until its entry here is called. */
  held?: (() => void)[];
  /** The level that reaches the speakers. */
  loudness(): number;
  unplug(): void;
  plugIn(): void;
  /** As iOS does for a call: the context stops, and cannot be resumed until the returned function is called. */
  interrupt(): Promise<() => Promise<void>>;
}

declare global {
  const devices: Devices;
}

/** Runs in the page. Chromium's fake devices cannot be unplugged, so this stands between them and the page. */
export function rigDevices() {
  const media = navigator.mediaDevices;
  const [getUserMedia, enumerateDevices] = [media.getUserMedia.bind(media), media.enumerateDevices.bind(media)];
  let plugged = true;
  let speakers: AnalyserNode;

  const rig: Devices = {
    tracks: [],
    contexts: [],
    loudness() {
      const samples = new Float32Array(speakers.fftSize);
      speakers.getFloatTimeDomainData(samples);
      return Math.max(...samples);
    },
    unplug() {
      plugged = false;
      for (const track of rig.tracks.filter(({ readyState }) => readyState === 'live')) {
        track.stop();
        track.dispatchEvent(new Event('ended'));
      }
      media.dispatchEvent(new Event('devicechange'));
    },
    plugIn() {
      plugged = true;
      media.dispatchEvent(new Event('devicechange'));
    },
    async interrupt() {
      const context = rig.contexts.at(-1)!;
      Object.defineProperties(context, {
        state: { value: 'interrupted', configurable: true },
        resume: { value: () => Promise.reject(new DOMException('', 'InvalidStateError')), configurable: true },
      });
      await context.suspend();
      return () => {
        for (const name of ['state', 'resume']) Reflect.deleteProperty(context, name);
        return context.resume();
      };
    },
  };
  Object.assign(window, { devices: rig });

  media.enumerateDevices = async () => (plugged ? enumerateDevices() : []);
  media.getUserMedia = async (constraints) => {
    if (!plugged) throw new DOMException('Requested device not found', 'NotFoundError');
    const stream = await getUserMedia(constraints);
    rig.tracks.push(...stream.getTracks());
    if (rig.held) await new Promise<void>((release) => rig.held!.push(release));
    return stream;
  };
  window.AudioContext = class extends AudioContext {
    constructor(options?: AudioContextOptions) {
      super(options);
      rig.contexts.push(this);
      speakers = new AnalyserNode(this, { fftSize: 32768 });
    }
  };
  const connect = AudioNode.prototype.connect as (...to: unknown[]) => AudioNode;
  AudioNode.prototype.connect = function (this: AudioNode, ...to: unknown[]) {
    if (to[0] === speakers?.context.destination) connect.call(this, speakers);
    return connect.apply(this, to);
  };
}
