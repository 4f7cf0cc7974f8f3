// An AssemblyScript transform that moves the test of every `for` loop to its end:
//
//     for (start; test; step) body   →   { start; if (test) do body while (step, test); }
//
// V8 lifts a constant, or any other invariant, out of a loop only if the body runs before the first test. Otherwise
// it builds each SIMD constant anew in every round, and even sinks into the loop what was worked out before it.
import { Node, NodeKind } from 'assemblyscript';
import { Transform } from 'assemblyscript/transform';

/** The fields through which one statement or declaration holds others. */
const CHILDREN = ['statements', 'members', 'body', 'ifTrue', 'ifFalse'];

function rotated(node) {
  for (const field of CHILDREN) {
    if (node[field]) node[field] = Array.isArray(node[field]) ? node[field].map(rotated) : rotated(node[field]);
  }
  if (node.kind !== NodeKind.For || !node.condition) return node;
  const { initializer, condition, incrementor, body, range } = node;
  const next = incrementor ? Node.createCommaExpression([incrementor, condition], range) : condition;
  const loop = Node.createIfStatement(condition, Node.createDoStatement(body, next, range), null, range);
  return Node.createBlockStatement(initializer ? [initializer, loop] : [loop], range);
}

export default class RotateLoops extends Transform {
  afterParse({ sources }) {
    sources.filter(({ isLibrary }) => !isLibrary).forEach(rotated);
  }
}
