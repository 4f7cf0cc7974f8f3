import { record } from '../audio/record.js';
import type { Clip } from './view-api.js';
import type { Player } from './player.js';

const energy = (samples: Float32Array): number => samples.reduce((sum, sample) => sum + sample * sample, 0);

/** Records the next `seconds` of the source, starting it if need be. Of two channels it keeps the louder. */
export async function capture(player: Player, start: () => Promise<void>, seconds: number): Promise<Clip> {
  if (!player.graph) await start();
  const { graph } = player;
  if (!graph) throw new Error('There is nothing to capture: the source did not start.');

  const stopped = new AbortController();
  const watch = (): void => void (player.active || stopped.abort());
  player.addEventListener('change', watch);
  try {
    const [channels] = await record(graph.context, [graph.input], seconds, stopped.signal);
    if (stopped.signal.aborted) throw new Error('The source stopped before the capture was complete.');
    const samples = channels.reduce((louder, channel) => (energy(channel) > energy(louder) ? channel : louder));
    return { samples, sampleRate: graph.context.sampleRate };
  } finally {
    player.removeEventListener('change', watch);
  }
}
