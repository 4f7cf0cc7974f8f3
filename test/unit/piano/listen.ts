import { PianoTargets } from '../../../host/page/piano/targets.js';
import { KeyAnalyser, type Rejection } from '../../../host/page/piano/key-analyser.js';
import { newPiano, type KeyRecord, type Piano } from '../../../host/page/piano/piano.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { run } from '../../support/run.js';

/** What the Piano tab makes of one key's sound, through the built engine. */
export async function listen(samples: Float32Array, piano: Piano = newPiano('')) {
  const { readings } = await run(samples, { mode: 'tuner' });
  const records: KeyRecord[] = [];
  const rejections: Rejection[] = [];
  const analyser = new KeyAnalyser(
    new PianoTargets(piano, DEFAULT_SETTINGS),
    (key) => records.push(key),
    (why) => rejections.push(why),
  );
  analyser.start(true);
  const shown = readings.filter((_, index) => index % 2 === 1).map((reading) => analyser.update(reading));
  analyser.awaitStrike();
  return { shown, rejections, record: Object.assign({}, ...records) as Partial<KeyRecord> };
}
