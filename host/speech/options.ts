import { DEFAULTS, type KalmonicParameters, type ParameterChanges } from '../../worklet/parameters.js';
import { checkNumber, shown, withChanges } from '../../worklet/validation.js';
import { TURN_DEFAULTS, type TurnRules } from './turn-detector.js';

/** Times are in seconds. Any parameter of the engine may be given too, but for `mode`. */
export type SpeechOptions = Omit<ParameterChanges, 'mode'> &
  Partial<TurnRules> & {
    /** The rate of the samples that are handed out, in Hz. */
    sampleRate?: number;
  };

export type SpeechSettings = TurnRules & { sampleRate: number };

/** A recogniser does not mind delay, and is hurt less by the noise that is left than by a deep cut. */
export const SPEECH_PARAMETERS = { latency: 'studio', singing: false, reduction: 12 } as const;

const SETTING_DEFAULTS: SpeechSettings = { ...TURN_DEFAULTS, sampleRate: 16000 };

export const SETTING_RANGES = {
  sampleRate: { kind: 'integer', unit: 'Hz', min: 8000, max: 48000 },
  threshold: { kind: 'number', unit: '', min: 0.01, max: 0.99 },
  preRoll: { kind: 'number', unit: 's', min: 0, max: 10 },
  minSpeech: { kind: 'number', unit: 's', min: 0, max: 10 },
  minSilence: { kind: 'number', unit: 's', min: 0.05, max: 60 },
  maxTurn: { kind: 'number', unit: 's', min: 0.5, max: 600 },
} as const;

/** Splits the options into the segmenter's and the engine's, or throws for the first bad one. */
export function resolveOptions(options: SpeechOptions): { settings: SpeechSettings; parameters: KalmonicParameters } {
  const settings = { ...SETTING_DEFAULTS };
  const changes: Record<string, unknown> = { ...SPEECH_PARAMETERS };
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const setting = name as keyof SpeechSettings;
    if (Object.hasOwn(settings, name)) settings[setting] = checkNumber(name, value, SETTING_RANGES[setting]);
    else if (Object.hasOwn(DEFAULTS, name)) changes[name] = value;
    else {
      const names = Object.keys(settings).join(', ');
      throw new TypeError(`unknown option ${shown(name)}; there are ${names} and the engine's parameters`);
    }
  }
  const { preRoll, minSpeech, minSilence, maxTurn } = settings;
  const shortest = Number((preRoll + minSpeech + minSilence).toFixed(6));
  if (maxTurn <= shortest) {
    throw new RangeError(
      `maxTurn (${maxTurn} s) must be longer than the shortest turn with its silence (${shortest} s)`,
    );
  }
  const parameters = withChanges(DEFAULTS, changes);
  if (parameters.mode !== 'speech') throw new RangeError(`mode must be speech to find turns, not ${parameters.mode}`);
  return { settings, parameters };
}
