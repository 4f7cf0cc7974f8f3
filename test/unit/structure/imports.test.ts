import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { filesIn, importsOf } from '../../../.config/fingerprint.js';

/** The first cycle that a depth-first search meets, or none. */
function findCycle(files: string[], next: (file: string) => string[]) {
  const cleared = new Set<string>();
  const visit = (file: string, path: string[]): string[] | undefined => {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    const cycle = next(file).reduce<string[] | undefined>(
      (found, to) => found ?? visit(to, [...path, file]),
      undefined,
    );
    cleared.add(file);
    return cycle;
  };
  return files.map((file) => visit(file, [])).find(Boolean);
}

test('no file imports itself through others, even by a type or a dynamic import', () => {
  const sources = filesIn('host', 'worklet', 'dsp-as');
  expect(sources.flatMap(importsOf).length).toBeGreaterThan(500);
  expect(findCycle(sources, importsOf)).toBeUndefined();
});

test('the cycle search finds a known cycle', () => {
  const imports = { a: ['b', 'c'], b: [], c: ['d'], d: ['b', 'c'] };
  expect(findCycle(['a'], (file) => imports[file])).toEqual(['c', 'd', 'c']);
});

const eslint = new ESLint();

test.each([
  ['host/page/shell', '../sources/demo.js', true],
  ['host/page/sources', '../shell/messages.js', false],
  ['host/page/shell', '../main.js', false],
  ['host/ui', './tuner/panel.js', false],
  ['host/calls', '../speech/turn-detector.js', true],
  ['host/speech', '../calls/adapter.js', false],
  ['host/node', '../speech/events.js', false],
  ['host/cli/ffmpeg', '../failure.js', true],
  ['worklet', '../host/util/cents.js', false],
  ['worklet/notes', '../../dsp-as/realtime.js', false],
  ['dsp-as/math', '../../worklet/core', false],
  ['dsp-as/note', '../pitch/nhe', false],
  ['dsp-as/note', '../settings', true],
  ['host/audio', '../../test/support/signals.js', false],
  ['host/page/lab/studies', '../../../estimators/index.js', true],
  ['host/page/lab/studies', '../../../estimators/nishi.js', false],
  ['host/page/piano', '../../../worklet/validation.js', false],
  ['host/page/piano', '../../music/index.js', true],
  ['host/page/piano', '../../music/stretch.js', false],
  ['host/page/piano', '../../ui/gauge/gauge.js', true],
  ['host/page/practice', '../../ui/tuner/targets.js', false],
  ['host/page/practice', '../../node/tuner-port.js', false],
  ['host/ui/gauge', '../tuner/targets.js', false],
  ['host/analysis/strokes', '../../ui/format.js', false],
])('ESLint lets %s import %s: %s', async (folder, path, isAllowed) => {
  const [{ messages }] = await eslint.lintText(`import '${path}';\n`, { filePath: `${folder}/example.ts` });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : ['no-restricted-imports']);
});

test.each([
  ['dsp-as/chain', 'Settings', true],
  ['dsp-as/pitch', 'Settings', false],
  ['dsp-as/note', 'Mode', false],
  ['dsp-as/hum', 'HumChoice', true],
])('ESLint lets %s use %s: %s', async (folder, name, isAllowed) => {
  const source = `export { ${name} } from '../settings';\n`;
  const [{ messages }] = await eslint.lintText(source, { filePath: `${folder}/example.ts` });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : ['no-restricted-imports']);
});
