// How many vector operations each function of the engine does, and how many this machine can do.
import { createCore, type Mode } from '../common/kalmonic.js';
import { loadBinaryen, rebuild } from '../common/rebuild.js';
import { RATE } from '../common/stream.js';

/** Arithmetic, logic and shuffles. Loads, stores, constants and moves between scalars and lanes do not count. */
const VECTOR_OPERATION = /^ *(?:[if]\d+x\d+\.(?!splat|extract|replace)|v128\.(?:and|or|xor|not|bitselect))/;
const PEAK_CHAINS = 12;
const PEAK_UNROLLING = 4;
const PEAK_ROUNDS = 20_000;
const PEAK_TRIES = 20_000;

/** Each function's operations for a second of `scene`, by a build that counts them. */
export async function countOperations(binary: Uint8Array, mode: Mode, scene: Float32Array) {
  const names: string[] = [];
  const counting = await rebuild(binary, (module, binaryen) => {
    const lines = module.emitStackIR().trimEnd().slice(0, -1).split('\n');
    const counted = lines.map((line) => {
      const name = /^ \(func \$"?([^\s"]+)/.exec(line)?.[1];
      if (name) names.push(name);
      const counter = `$count${names.length - 1}`;
      return VECTOR_OPERATION.test(line)
        ? `${line} global.get ${counter} f64.const 1 f64.add global.set ${counter}`
        : line;
    });
    const counters = names.map((_, i) => `(global $count${i} (export "count${i}") (mut f64) (f64.const 0))`);
    return binaryen.parseText([...counted, ...counters, ')'].join('\n'));
  });
  const core = await createCore(RATE, { mode }, 1, await WebAssembly.compile(counting));
  core.process([scene], [], 0, scene.length);
  const counts = core.wasm as unknown as Record<string, WebAssembly.Global>;
  return Object.fromEntries(names.map((name, i) => [name, (counts[`count${i}`].value * RATE) / scene.length]));
}

/** Operations a millisecond in a loop of independent vector multiplications and additions, all in registers. */
export async function peakRate(): Promise<number> {
  const chains = Array.from({ length: PEAK_CHAINS }, (_, i) => i);
  const round = chains.map(
    (i) => `(local.set $x${i} (f32x4.${i % 2 ? 'add' : 'mul'} (local.get $x${i}) (local.get $by)))`,
  );
  const module = (await loadBinaryen()).parseText(`(module (memory 1) (func (export "run") (param $left i32)
    (local $by v128) ${chains.map((i) => `(local $x${i} v128)`).join(' ')}
    (local.set $by (v128.load (i32.const 0)))
    ${chains.map((i) => `(local.set $x${i} (v128.load (i32.const ${16 * i})))`).join(' ')}
    (loop $again ${round.join(' ').repeat(PEAK_UNROLLING)}
      (br_if $again (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
    ${chains.map((i) => `(v128.store (i32.const ${16 * i}) (local.get $x${i}))`).join(' ')}))`);
  const { exports } = await WebAssembly.instantiate(await WebAssembly.compile(new Uint8Array(module.emitBinary())));
  const run = exports.run as (rounds: number) => void;
  let leastMs = Infinity;
  for (let attempt = 0; attempt < PEAK_TRIES; attempt++) {
    const before = performance.now();
    run(PEAK_ROUNDS);
    leastMs = Math.min(leastMs, performance.now() - before);
  }
  return (PEAK_ROUNDS * PEAK_UNROLLING * PEAK_CHAINS) / leastMs;
}
