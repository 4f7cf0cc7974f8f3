// A model of how lib-jitsi-meet's JitsiLocalTrack treats an effect. It runs in the rig's page.

/** A track made with `effects: [first]`. `stoppedEvents` counts what Jitsi would send as LOCAL_TRACK_STOPPED. */
export function localTrack(input, first) {
  const original = new MediaStream([input]);
  let sent;
  let running;
  const send = (stream) => {
    stream.oninactive = () => model.stoppedEvents++;
    [sent] = stream.getTracks();
  };
  const model = {
    stoppedEvents: 0,
    isAudioTrack: () => true,
    getTrack: () => sent,
    isMuted: () => !sent.enabled,
    mute: () => (sent.enabled = false),
    unmute: () => (sent.enabled = true),
    setEffect(effect) {
      effect?.isEnabled(model);
      running?.stopEffect();
      send(original);
      running = effect;
      if (effect) send(effect.startEffect(original));
    },
  };
  model.setEffect(first);
  return model;
}
