const MESSAGES = {
  denied: 'Access to the microphone was denied. Allow it in the settings of the browser or the system, and try again.',
  'no-device': 'No microphone was found. Plug one in or choose another, and try again.',
  busy: 'The microphone could not be started. Another program may be using it.',
  insecure: 'The microphone is available only on https and localhost pages.',
  unsupported: 'This browser cannot use a microphone.',
  unknown: 'The microphone could not be opened.',
};

type Reason = 'denied' | 'no-device' | 'busy' | 'insecure' | 'unsupported' | 'unknown';

/** By the name of the error from `getUserMedia`. Firefox reports a device in use as AbortError. */
const REASONS: Record<string, Reason | undefined> = {
  NotAllowedError: 'denied',
  SecurityError: 'denied',
  NotFoundError: 'no-device',
  OverconstrainedError: 'no-device',
  NotReadableError: 'busy',
  AbortError: 'busy',
  NotSupportedError: 'unsupported',
};

/** Why a microphone could not be opened. The message can be shown to the user as it is. */
export class MicrophoneError extends Error {
  override readonly name = 'MicrophoneError';

  constructor(
    readonly reason: Reason,
    cause?: unknown,
  ) {
    super(MESSAGES[reason], { cause });
  }
}

/**
 * Opens a microphone, the default one unless `deviceId` names another. The browser's echo cancellation, noise
 * suppression and gain control are off, since they fade held notes. Rejects with a `MicrophoneError`.
 */
export async function openMicrophone(deviceId?: string): Promise<MediaStream> {
  const devices = globalThis.navigator?.mediaDevices;
  if (!devices?.getUserMedia)
    throw new MicrophoneError(globalThis.isSecureContext === false ? 'insecure' : 'unsupported');
  // Safari refuses a microphone to a page whose audio session is for playback only.
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession?.type === 'playback') audioSession.type = 'auto';
  const unprocessed = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  try {
    return await devices.getUserMedia({
      audio: { ...unprocessed, ...(deviceId && { deviceId: { exact: deviceId } }) },
    });
  } catch (cause) {
    throw new MicrophoneError(REASONS[(cause as Error).name] ?? 'unknown', cause);
  }
}
