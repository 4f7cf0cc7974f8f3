// Tracks to send, and ways to listen to them. It runs in the rig's page.
import { nextEvent, until } from '/rig/rig.js';

export const context = new AudioContext({ sampleRate: 48000 });

const PARTIALS = [0.3, 0.15, 0.12, 0.08, 0.03, 0.02, 0.02, 0.01];
const VIBRATO_HZ = 5;
const VIBRATO_DEPTH = 0.015;
const FFT_SIZE = 8192;
const NOISE_BAND_HZ = [3000, 6000];

/** A track of steady hiss, with a sung vowel at about `hz` that comes and goes as syllables do. */
export function talker(hz) {
  const buffer = context.createBuffer(1, context.sampleRate, context.sampleRate);
  buffer.getChannelData(0).forEach((_, i, samples) => {
    const time = i / context.sampleRate;
    const envelope = Math.max(0, Math.sin(4 * Math.PI * time));
    const phase =
      2 * Math.PI * hz * time + (VIBRATO_DEPTH * hz * Math.sin(2 * Math.PI * VIBRATO_HZ * time)) / VIBRATO_HZ;
    const vowel = PARTIALS.reduce((sum, amplitude, k) => sum + amplitude * Math.sin((k + 1) * phase), 0);
    samples[i] = envelope * vowel + 0.03 * (Math.random() - 0.5);
  });
  return looped(buffer.getChannelData(0));
}

/** A track that plays these samples over and over. */
export function looped(samples) {
  const buffer = context.createBuffer(1, samples.length, context.sampleRate);
  buffer.copyToChannel(samples, 0);
  const source = new AudioBufferSourceNode(context, { buffer, loop: true });
  source.start();
  return source.connect(context.createMediaStreamDestination()).stream.getAudioTracks()[0];
}

/** Returns a function that gives the strongest frequency of a track just now, its level, and the level of hiss. */
export function listen(track) {
  const analyser = new AnalyserNode(context, { fftSize: FFT_SIZE, smoothingTimeConstant: 0 });
  const source = context.createMediaStreamSource(new MediaStream([track]));
  source.connect(analyser);
  const bins = new Float32Array(FFT_SIZE / 2);
  const binHz = source.context.sampleRate / FFT_SIZE;
  return () => {
    analyser.getFloatFrequencyData(bins);
    const toneDb = Math.max(...bins);
    const band = bins.slice(...NOISE_BAND_HZ.map((hz) => hz / binHz)).sort();
    return { hz: bins.indexOf(toneDb) * binHz, toneDb, hissDb: band[band.length >> 1] };
  };
}

/** Waits until a track carries `talker(hz)` at its full level, with the hiss either 20 dB down or as it was. */
export async function hear(track, hz, hiss) {
  const reference = listen(talker(hz));
  const loudest = await until(() => [reference()].find(({ toneDb }) => toneDb > -27));
  const heard = listen(track);
  const isVoice = (now) => Math.abs(now.hz - hz) < 10 && now.toneDb > loudest.toneDb - 3;
  const dropOf = (now) => loudest.hissDb - now.hissDb;
  await until(() => [heard()].some((now) => isVoice(now) && (hiss === 'down' || dropOf(now) < 3)));
  // A denoiser may leave some hiss under a syllable, so the pauses count too. Digital silence does not.
  if (hiss === 'down') await until(() => [dropOf(heard())].some((drop) => drop > 20 && drop < 45));
  return true;
}

/** Connects `sender` to a second peer in this page, and resolves to the track that arrives. Nothing plays it. */
export async function loopback(sender, receiver = new RTCPeerConnection()) {
  const arrival = nextEvent(receiver, 'track');
  const describe = async (peer) => {
    await peer.setLocalDescription();
    await until(() => peer.localDescription.sdp.includes(' 127.0.0.1 '));
    return peer.localDescription;
  };
  const onLoopback = ({ type, sdp }) => ({ type, sdp: sdp.replace(/^a=candidate(?!.* 127\.0\.0\.1 ).*\r\n/gm, '') });
  await receiver.setRemoteDescription(onLoopback(await describe(sender)));
  await sender.setRemoteDescription(onLoopback(await describe(receiver)));
  return (await arrival).track;
}

/** Chromium decodes a remote track only while an element plays it. */
export async function played(track) {
  await Object.assign(new Audio(), { srcObject: new MediaStream([track]), muted: true }).play();
  return track;
}
