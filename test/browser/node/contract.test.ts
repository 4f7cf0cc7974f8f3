// The node's contract, for every browser and every kind of context. Each render is compared bit for bit with the engine's in
// Node, so renders also agree between browsers.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS, drive, playsLive, type Driver } from '../../support/browsers.js';
import { openRig, type Tab } from '../../support/rig/tab.js';
import { run } from '../../support/run.js';
import { cents, delayed, joined, largestDifference, RATE, scaled, tone, withNoise } from '../../support/signals.js';

const SECONDS = 0.6;
const FRAMES = SECONDS * RATE;
const HZ = 220;
const clean = tone({ hz: HZ, seconds: SECONDS });
const left = withNoise(clean, 10, 1);
const right = withNoise(clean, 5, 2);

describe.each(BROWSERS)('%s', (browser) => {
  let driver: Driver;
  let tab: Tab;
  beforeAll(async () => {
    driver = await drive(browser);
    tab = await openRig(driver);
  });
  afterAll(async () => {
    await tab?.close();
    await driver?.close();
  });

  const setups = ['native', 'standardized', 'tone'].flatMap((kind) =>
    [false, true].map((live) => ({ kind, live, frames: FRAMES })),
  );

  for (const setup of setups) {
    const { kind, live } = setup;
    describe.skipIf(live && !playsLive(browser))(`${kind}, ${live ? 'live' : 'offline'}`, () => {
      test("gives the engine's samples for mono, in both output channels, from the first sample", async () => {
        const { output, latency } = await tab.run(
          async (rig, { setup, left }) => {
            const stage = await rig.stage(setup);
            const node = await rig.createKalmonicNode(stage.context);
            return { output: await stage.play([left], node), latency: node.latencySamples };
          },
          { setup, left },
        );
        const { outputs, engine } = await run(left);
        expect(latency).toBe(engine.latencySamples);
        for (const ear of output) expect(largestDifference(ear, outputs[0])).toBe(0);
      });

      test("gives the engine's samples for stereo, with options, including the tail after the source ends", async () => {
        const options = { mode: 'instrument', reduction: 12.5, comb: 'constant-q', hum: 50 } as const;
        const input = [left, right].map((channel) => channel.subarray(0, FRAMES / 2));
        const output = await tab.run(
          async (rig, { setup, input, options }) => {
            const stage = await rig.stage(setup);
            return stage.play(input, await rig.createKalmonicNode(stage.context, options));
          },
          { setup, input, options },
        );
        const padded = input.map((channel) => joined(channel, new Float32Array(FRAMES / 2)));
        const { outputs } = await run(padded, options);
        for (const ear of [0, 1]) expect(largestDifference(output[ear], outputs[ear])).toBe(0);
      });

      test.runIf(live)(
        'posts readings only while it has a listener, and a late one gets the pitch at once',
        async () => {
          const { before, reading, after } = await tab.run(
            async (rig, { setup, clean }) => {
              const { context, graph, source } = await rig.stage(setup);
              const node = await rig.createKalmonicNode(context);
              let messages = 0;
              node.port.addEventListener('message', () => messages++);
              Object.assign(source([clean]), { loop: true })
                .connect(node)
                .connect(graph.destination);
              await graph.resume();
              await rig.playFor(graph, 1.2);
              const before = messages;
              const { detail: reading } = await rig.nextEvent(node, 'reading');
              await rig.playFor(graph, 0.2);
              const last = messages;
              await rig.playFor(graph, 0.2);
              return { before, reading, after: messages - last };
            },
            { setup, clean },
          );
          expect([before, after]).toEqual([0, 0]);
          expect(Math.abs(cents(reading.frequency, HZ))).toBeLessThan(1);
        },
      );

      test(`obeys set${live ? '' : ' from the first sample'}, and reads the pitch on the context's clock`, async () => {
        const { output, readings, start, latency, mode } = await tab.run(
          async (rig, { setup, clean }) => {
            const stage = await rig.stage(setup);
            const node = await rig.createKalmonicNode(stage.context);
            const readings = rig.collect(node, 'reading');
            const start = stage.graph.currentTime;
            node.set({ mode: 'tuner' });
            const output = await stage.play([clean], node);
            await rig.until(() => readings.length >= 30);
            return { output, readings, start, latency: node.latencySamples, mode: node.settings.mode };
          },
          { setup, clean },
        );
        expect({ latency, mode }).toEqual({ latency: 0, mode: 'tuner' });
        expect(largestDifference(output[0], clean, live ? FRAMES / 2 : 0)).toBe(0);
        const { time, frequency, phase } = readings[24];
        expect(time - start).toBeCloseTo(0.5, 2);
        expect(Math.abs(cents(frequency, HZ))).toBeLessThan(0.1);
        // One sample of error in `time` would be 0.029 radians.
        expect(Math.acos(Math.cos(phase - 2 * Math.PI * HZ * (time - start)))).toBeLessThan(0.02);
      });

      test('follows an automated AudioParam', async () => {
        const { output, latency, names } = await tab.run(
          async (rig, { setup, left }) => {
            const stage = await rig.stage(setup);
            const node = await rig.createKalmonicNode(stage.context);
            node.parameters.get('reduction').setValueAtTime(0, stage.graph.currentTime + 0.4);
            const output = await stage.play([left], node);
            return { output: output[0], latency: node.latencySamples, names: [...node.parameters.keys()] };
          },
          { setup, left },
        );
        expect(names).toEqual(['reduction', 'mix', 'bandwidth']);
        const before = (samples: Float32Array) => samples.subarray(0, 0.39 * RATE);
        expect(largestDifference(before(output), before((await run(left)).outputs[0]))).toBe(0);
        expect(largestDifference(output, delayed(left, latency), 0.43 * RATE)).toBe(0);
      });

      test('names a bad option and its range, changes nothing, and refuses use after disposal', async () => {
        const result = await tab.run(async (rig, setup) => {
          const { context } = await rig.stage(setup);
          const node = await rig.createKalmonicNode(context, { mix: 0.3 });
          const creating = await rig.failureOf(() => rig.createKalmonicNode(context, { reduction: 61 }));
          const setting = await rig.failureOf(() => node.set({ mix: 0.5, mode: 'loud' }));
          node.parameters.get('reduction').value = 6;
          const { mix, reduction } = node.settings;
          node.dispose();
          node.dispose();
          return { creating, setting, mix, reduction, late: await rig.failureOf(() => node.set({ mix: 1 })) };
        }, setup);
        expect(result).toEqual({
          creating: 'RangeError: reduction must be a number from 0 to 60 dB, not 61',
          setting: 'RangeError: mode must be one of speech, instrument, tuner, not "loud"',
          mix: 0.3,
          reduction: 6,
          late: expect.stringContaining('disposed'),
        });
      });

      test('changes nothing when set meets a value curve', async () => {
        const result = await tab.run(async (rig, setup) => {
          const { context, graph } = await rig.stage(setup);
          const node = await rig.createKalmonicNode(context);
          node.parameters.get('mix').setValueCurveAtTime(Float32Array.of(1, 0), graph.currentTime, 100);
          const failure = await rig.failureOf(() => node.set({ mode: 'tuner', reduction: 6, mix: 0.5, bandwidth: 50 }));
          const refused = { ...node.settings, latency: node.latencySamples };
          node.set({ reduction: 6 });
          return { failure, refused, reduction: node.settings.reduction };
        }, setup);
        expect(result).toMatchObject({
          failure: expect.stringContaining('mix cannot be set while it follows a value curve'),
          refused: { mode: 'speech', reduction: 30, bandwidth: 20, latency: 383 },
          reduction: 6,
        });
      });

      test('mixes in the last of eight channels', async () => {
        const output = await tab.run(
          async (rig, { setup, left }) => {
            const stage = await rig.stage(setup);
            const channels = [...Array(7).fill(new Float32Array(left.length)), left];
            return stage.play(channels, await rig.createKalmonicNode(stage.context));
          },
          { setup, left },
        );
        const { outputs } = await run(scaled(left, Math.SQRT1_2));
        for (const ear of output) expect(largestDifference(ear, outputs[0])).toBe(0);
      });

      test('sends one processorerror when its processor dies', async () => {
        const events = await tab.run(async (rig, setup) => {
          const { context, graph, record } = await rig.stage(setup);
          await graph.audioWorklet.addModule('/rig/mortal.js');
          const node = await rig.createKalmonicNode(context, { harmonics: 13 });
          const events = rig.collect(node, 'processorerror');
          await record(node);
          return rig.until(() => events.length);
        }, setup);
        expect(events).toBe(1);
      });

      if (!live) return;

      test('reads with its output unconnected, and is refused a closed context', async () => {
        const { level, closed } = await tab.run(
          async (rig, { setup, clean }) => {
            const { context, graph, source } = await rig.stage(setup);
            const node = await rig.createKalmonicNode(context, { mode: 'tuner' });
            const readings = rig.collect(node, 'reading');
            source([clean]).connect(node);
            await graph.resume();
            const level = (await rig.until(() => readings[10])).inputLevel;
            await graph.close();
            return { level, closed: await rig.failureOf(() => rig.createKalmonicNode(context)) };
          },
          { setup, clean },
        );
        expect(level).toBeCloseTo(-15, 0);
        expect(closed).toContain('the context is closed');
      });
    });
  }
});
