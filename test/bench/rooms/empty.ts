import { fromDecibels } from '../../support/signals.js';
import { mean, share, spread } from '../common/stats.js';
import { type Track } from '../pitch/runner.js';
import { random } from '../pitch/signals.js';
import { type RoomsCorpus } from './corpus.js';
import { during, roomSound, toneless, WARM_UP } from './scene.js';

const SECONDS = 8;
const TOLERATED = 0.02;

function summarise(rooms: { reading: number }[]) {
  const shares = rooms.map((room) => room.reading);
  return {
    count: rooms.length,
    mean: mean(shares),
    worst: Math.max(...shares),
    over2Percent: shares.filter((value) => value > TOLERATED).length,
  };
}

/** Each room is heard through both microphones, once quiet and once loud, within -60 to -35 dBFS. */
export async function scoreEmpty(track: Track, corpus: RoomsCorpus, quick: boolean) {
  const files = [];
  for (const room of quick ? spread(corpus.rooms, 10) : corpus.rooms) {
    const { between } = random(`empty/${room.file}`);
    const levels = [between(-60, -47.5), between(-47.5, -35)];
    if (between(0, 1) < 0.5) levels.reverse();
    const shares = [];
    for (const [i, kind] of (['flat', 'phone'] as const).entries()) {
      const readings = await track(roomSound(room, SECONDS, kind, fromDecibels(levels[i])), 'instrument');
      shares.push(share(during(readings, WARM_UP), ({ hz }) => hz > 0));
    }
    files.push({ file: room.file, tonal: room.tonal, reading: mean(shares) });
  }
  return { toneless: summarise(toneless(files)), tonal: summarise(files.filter((room) => room.tonal)), files };
}
