import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { createStore } from '../../ui/storage.js';
import { NOISE_RANGE } from '../sources/room.js';

const FORMAT_VERSION = 1;

/** What the shell remembers. Monitoring is left out on purpose: it is off at every visit. */
interface Preferences {
  tab: string;
  source: 'microphone' | 'demo';
  deviceId: string;
  /** The channel of a stereo microphone that the pitch is read from. */
  input: KalmonicParameters['input'];
  noiseDb: number;
  /** The ID of the piano that was last open. Settings stored without it open all the same. */
  piano: string;
}

export function checkPreferences(found: unknown): Preferences {
  const { tab, source, deviceId, input, noiseDb, piano } = found as Record<string, unknown>;
  const inRange = typeof noiseDb === 'number' && noiseDb >= NOISE_RANGE.min && noiseDb <= NOISE_RANGE.max;
  return {
    tab: typeof tab === 'string' ? tab : '',
    source: source === 'demo' ? source : 'microphone',
    deviceId: typeof deviceId === 'string' ? deviceId : '',
    input: input === 'left' || input === 'right' ? input : 'both',
    noiseDb: inRange ? noiseDb : NOISE_RANGE.default,
    piano: typeof piano === 'string' ? piano : '',
  };
}

const store = createStore('page', FORMAT_VERSION, checkPreferences);
const current = store.load() ?? checkPreferences({});

export const preferences: Readonly<Preferences> = current;

export function remember(changes: Partial<Preferences>): void {
  store.save(Object.assign(current, changes));
}
