import { NoteStabiliser } from '../../../host/analysis/stabiliser.js';
import { DEFAULT_SETTINGS, withSettings } from '../../../host/ui/tuning/settings.js';
import { Targets } from '../../../host/ui/tuner/targets.js';

/** What the tuner shows after each reading, and each name in turn, with '' where it clears. */
export function follow(readings, settings = {}, lockedString?: number) {
  const stabiliser = new NoteStabiliser(new Targets(withSettings(DEFAULT_SETTINGS, settings), lockedString));
  const shown = readings.map((reading) => ({ time: reading.time, ...stabiliser.update(reading) }));
  const labels = shown.map(({ target }) => target?.label ?? '');
  return {
    shown,
    last: shown.at(-1),
    names: labels.filter((label, index) => label !== (labels[index - 1] ?? '')),
    firstTime: (label) => shown[labels.indexOf(label)].time,
  };
}
