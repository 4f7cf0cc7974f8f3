import { readFileSync } from 'node:fs';
import { driveChromium } from '../../support/browsers.js';
import { openRig } from '../../support/rig/tab.js';
import { quantile } from '../common/stats.js';
import { fixed, table } from '../common/table.js';

const SYSTEMS = { speech: 'Kalmonic, speech', tuner: 'Kalmonic, tuner', rnnoise: 'RNNoise (web-noise-suppressor)' };
const CREATIONS = 21;
/** A count fails only if every try does, so that one hiccup of the machine does not decide it. */
const TRIES = 2;
/** The search ends when its bounds are within this share of each other. */
const RESOLUTION = 0.05;
/** Chromium has address space for little over this many WASM memories. */
const MOST_INSTANCES = 100;

/** Calls an export of load.js in a new browser, so that no trial inherits another's memory or compiled code. */
async function inFreshBrowser<Result>(name: string, argument: unknown): Promise<Result> {
  const driver = await driveChromium();
  const tab = await openRig(driver, { files: { '/load.js': readFileSync(new URL('load.js', import.meta.url)) } });
  try {
    return await tab.run(async (rig, call) => (await rig.load('/load.js'))[call.name](call.argument), {
      name,
      argument,
    });
  } finally {
    await Promise.all([tab.close(), driver.close()]);
  }
}

export async function creationTable() {
  const [first, ...later] = await inFreshBrowser<number[]>('creationTimes', CREATIONS);
  return table('Time to create a node', [
    { 'first, ms': fixed(first, 1), 'later, median ms': fixed(quantile(later, 0.5), 1) },
  ]);
}

async function mostInstances(system: string, seconds: number) {
  const plays = async (count: number) => {
    for (let attempt = 0; attempt < TRIES; attempt++) {
      const events = await inFreshBrowser<number>('underruns', { system, count, seconds });
      console.error(`${system} × ${count}: ${events} underruns`);
      if (events === 0) return true;
    }
    return false;
  };
  let [good, bad] = [0, 8];
  while (await plays(bad)) {
    if (bad === MOST_INSTANCES) return `${bad} or more`;
    [good, bad] = [bad, Math.min(2 * bad, MOST_INSTANCES)];
  }
  while (bad - good > Math.max(1, RESOLUTION * good)) {
    const middle = (good + bad) >> 1;
    if (await plays(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

export async function instancesTable(seconds: number) {
  const rows = [];
  for (const [system, label] of Object.entries(SYSTEMS)) {
    rows.push({ system: label, instances: await mostInstances(system, seconds) });
  }
  return table(`Mono instances that play for ${seconds} s at 48 kHz with no underrun`, rows);
}
