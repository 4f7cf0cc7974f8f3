import { PianoAims } from '../../../host/page/piano/aims.js';
import { Listener, type Rejection } from '../../../host/page/piano/listener.js';
import { newPiano, type KeyRecord, type Piano } from '../../../host/page/piano/piano.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuner/settings.js';
import { run } from '../../support/run.js';

/** What the Piano tab makes of one key's sound, through the built engine. */
export async function listen(samples: Float32Array, piano: Piano = newPiano('')) {
  const { readings } = await run(samples, { mode: 'tuner' });
  const records: KeyRecord[] = [];
  const rejections: Rejection[] = [];
  const listener = new Listener(
    new PianoAims(piano, DEFAULT_SETTINGS),
    (key) => records.push(key),
    (why) => rejections.push(why),
  );
  listener.start(true);
  const shown = readings.filter((_, index) => index % 2 === 1).map((reading) => listener.update(reading));
  listener.awaitStrike();
  return { shown, rejections, record: Object.assign({}, ...records) as Partial<KeyRecord> };
}
