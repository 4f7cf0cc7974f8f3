// The engine has no scalar source. This rewrites the shipped binary so that every vector is four f32 locals and
// every vector instruction four scalar ones. The arithmetic and its order stay, so the output is the same to the bit.
import { rebuild } from '../common/rebuild.js';

type Tree = string | Tree[];

const LANES = [0, 1, 2, 3];
const SAME_IN_SCALAR = /^f32x4\.(add|sub|mul|div|min|max|abs|neg|sqrt|floor|ceil|trunc|nearest)$/;
const isVectorOperation = (name: string) => /^(v128|[if]\d+x\d+)\./.test(name);

function parse(text: string): Tree[] {
  const stack: Tree[][] = [[]];
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[()]|[^\s()]+/g)) {
    if (token === '(') stack.push([]);
    else if (token === ')') stack.at(-2)!.push(stack.pop()!);
    else stack.at(-1)!.push(token);
  }
  return stack[0][0] as Tree[];
}

const print = (tree: Tree): string => (typeof tree === 'string' ? tree : `(${tree.map(print).join(' ')})`);
const bits = (lane: Tree): Tree => ['i32.reinterpret_f32', lane];
const float = (lane: Tree): Tree => ['f32.reinterpret_i32', lane];
const integer = (value: number | string): Tree => ['i32.const', `${value}`];
/** The lower or the upper 16 bits of a lane, as a signed number. */
const half = (lane: Tree, upper: number): Tree =>
  upper ? ['i32.shr_s', bits(lane), integer(16)] : ['i32.extend16_s', bits(lane)];
const halves = (lower: Tree, upper: Tree): Tree =>
  float(['i32.or', ['i32.and', lower, integer(0xffff)], ['i32.shl', upper, integer(16)]]);
const limited = (value: Tree, limit: number, beyond: string): Tree => [
  'select',
  integer(limit),
  value,
  [beyond, value, integer(limit)],
];
const saturated = (lane: Tree) => limited(limited(bits(lane), 32767, 'i32.gt_s'), -32768, 'i32.lt_s');
const either = (lanes: Tree[]) => lanes.reduce((a, b) => ['i32.or', a, b]);
const memoryArgument = (node: Tree[], lane: number, laneBytes = 4) =>
  `offset=${Number(/offset=(\d+)/.exec(print(node.filter((part) => typeof part === 'string')))?.[1] ?? 0) + laneBytes * lane}`;

/** Lowers a module in flat form, where every operand is a local or a constant and so may be repeated. */
function lower(module: Tree[]): Tree {
  /** The variables that hold vectors and the functions that return one, which they do through `$result`. */
  const vectors = new Set<Tree>();
  const isVector = (kind: string, name: Tree) => vectors.has(`${kind} ${name}`);

  /** The four lanes of an expression, or nothing if it is not a vector. */
  function lanesOf(node: Tree): Tree[] | undefined {
    if (typeof node === 'string') return undefined;
    const name = node[0] as string;
    const [kind, operation] = name.split('.');
    if (operation === 'get') return isVector(kind, node[1]) ? LANES.map((i) => [name, `${node[1]}.${i}`]) : undefined;
    if (name !== 'select' && !isVectorOperation(name)) return undefined;
    const last = node.at(-1)!;
    const [a, b, c] = node.slice(1).flatMap((part) => (typeof part === 'string' ? [] : [lanesOf(part)!]));
    const each = (lane: (i: number) => Tree) => LANES.map(lane);
    if (name === 'select') return a && each((i) => [name, a[i], b[i], last]);
    if (SAME_IN_SCALAR.test(name)) return each((i) => [`f32.${operation}`, a[i], ...(b ? [b[i]] : [])]);
    if (/^f32x4\.(eq|ne|lt|le|gt|ge)$/.test(name)) {
      return each((i) => float(['i32.sub', integer(0), [`f32.${operation}`, a[i], b[i]]]));
    }
    if (/^(v128\.(and|or|xor)|i32x4\.(add|sub))$/.test(name))
      return each((i) => float([`i32.${operation}`, bits(a[i]), bits(b[i])]));
    switch (name) {
      case 'v128.const':
        return each((i) => float(integer(node[2 + i] as string)));
      case 'v128.load':
        return each((i) => ['f32.load', memoryArgument(node, i), last]);
      case 'v128.load32_splat':
        return each(() => ['f32.load', memoryArgument(node, 0), last]);
      case 'v128.load8x8_s': {
        const byte = (i: number) => ['i32.load8_s', memoryArgument(node, i, 1), last];
        return each((i) => halves(byte(2 * i), byte(2 * i + 1)));
      }
      case 'v128.bitselect': {
        const differing = (i: number) => ['i32.and', ['i32.xor', bits(a[i]), bits(b[i])], bits(c[i])];
        return each((i) => float(['i32.xor', bits(b[i]), differing(i)]));
      }
      case 'i32x4.max_s':
        return each((i) => ['select', a[i], b[i], ['i32.gt_s', bits(a[i]), bits(b[i])]]);
      case 'i32x4.splat':
        return each(() => float(last));
      case 'i32x4.shl':
        return each((i) => float(['i32.shl', bits(a[i]), last]));
      case 'i32x4.dot_i16x8_s':
        return each((i) => float(['i32.add', ...[0, 1].map((k) => ['i32.mul', half(a[i], k), half(b[i], k)])]));
      case 'i16x8.narrow_i32x4_s':
        return each((i) => halves(saturated([...a, ...b][2 * i]), saturated([...a, ...b][2 * i + 1])));
      case 'f32x4.splat':
        return each(() => last);
      case 'f32x4.replace_lane':
        return each((i) => (i === Number(node[1]) ? last : a[i]));
      case 'f32x4.pmin':
        return each((i) => ['select', b[i], a[i], ['f32.lt', b[i], a[i]]]);
      case 'f32x4.pmax':
        return each((i) => ['select', b[i], a[i], ['f32.lt', a[i], b[i]]]);
      case 'f32x4.convert_i32x4_s':
        return each((i) => ['f32.convert_i32_s', bits(a[i])]);
      case 'i8x16.shuffle':
        return each((i) => [...a, ...b][Number(node[1 + 4 * i]) / 4]);
    }
    return undefined;
  }

  const assign = (setter: string, name: Tree, lanes: Tree[]) => LANES.map((i) => [setter, `${name}.${i}`, lanes[i]]);

  /** What stands in place of a node: none, one or several. */
  function rewrite(node: Tree): Tree[] {
    if (typeof node === 'string') return [node];
    const lanes = lanesOf(node);
    if (lanes) return lanes;
    const [name, first] = node as [string, Tree];
    const last = node.at(-1)!;
    const value = lanesOf(last);
    if (name === 'type') return [];
    if (name === 'result' && first === 'v128') return [];
    if (name === 'func') for (const known of vectors) if (print(known).startsWith('local ')) vectors.delete(known);
    if ((name === 'param' || name === 'local') && last === 'v128') {
      vectors.add(`local ${first}`);
      return LANES.map((i) => [name, `${first}.${i}`, 'f32']);
    }
    if (name === 'global' && value) {
      return LANES.map((i) => [name, `${first}.${i}`, ['mut', 'f32'], ['f32.const', '0']]);
    }
    if (name === 'local.set' && last[0] === 'call' && isVector('func', last[1])) {
      const result = LANES.map((i) => ['global.get', `$result.${i}`]);
      return [...rewrite(last), ...assign(name, first, result)];
    }
    if (!value) return [node.flatMap(rewrite)];
    if (name.endsWith('.set')) return assign(name, first, value);
    if (name === 'return') return [...assign('global.set', '$result', value), [name]];
    if (name === 'drop') return [];
    if (name === 'v128.store') return LANES.map((i) => ['f32.store', memoryArgument(node, i), node.at(-2)!, value[i]]);
    if (name === 'f32x4.extract_lane') return [value[Number(first)]];
    if (name === 'i32x4.extract_lane') return [bits(value[Number(first)])];
    if (name === 'v128.any_true') return [['i32.ne', integer(0), either(value.map(bits))]];
    if (name === 'i32x4.bitmask') {
      return [either(LANES.map((i) => ['i32.shl', ['i32.shr_u', bits(value[i]), integer(31)], integer(i)]))];
    }
    if (isVectorOperation(name)) throw new Error(`The scalar build has no rule for ${name}`);
    return [node.flatMap(rewrite)];
  }

  for (const [kind, name, ...rest] of module.slice(1) as Tree[][]) {
    if (kind === 'func' && rest.some((part) => print(part) === '(result v128)')) vectors.add(`func ${name}`);
    if (kind === 'global' && print(rest[0]).includes('v128')) vectors.add(`global ${name}`);
  }
  return rewrite([...module, ['global', '$result', ['v128.const', 'i32x4', '0', '0', '0', '0']]])[0];
}

/** The same engine with no SIMD instruction, optimised again. */
export const withoutSimd = (binary: Uint8Array) =>
  rebuild(binary, (module, binaryen) => {
    module.runPasses(['flatten']);
    return binaryen.parseText(print(lower(parse(module.emitText()))));
  });
