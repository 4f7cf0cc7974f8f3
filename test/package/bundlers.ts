import { join, resolve } from 'node:path';
import type { Consumer } from './consumer.js';

const page = (script: string) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

/** Production builds of one script, with no configuration. Each resolves to the folder to serve. */
export const BUNDLERS = {
  async Vite({ folder, write, run }: Consumer, name: string, source: string) {
    write(`${name}/main.js`, source);
    write(`${name}/index.html`, page('./main.js'));
    await run(`node "${resolve('node_modules/vite/bin/vite.js')}" build ${name}`);
    return join(folder, name, 'dist');
  },

  async webpack({ folder, write, run }: Consumer, name: string, source: string) {
    write(`${name}/src/index.js`, source);
    write(`${name}/dist/index.html`, page('./main.js').replace('type="module"', 'defer'));
    write(
      `${name}/build.cjs`,
      `require(${JSON.stringify(resolve('node_modules/webpack'))})({ mode: 'production', performance: false }, (error, stats) => {
        if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
      });`,
    );
    await run(`cd ${name}\nnode build.cjs`);
    return join(folder, name, 'dist');
  },
};
