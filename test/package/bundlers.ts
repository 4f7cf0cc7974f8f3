import { resolve } from 'node:path';
import type { Consumer } from './consumer.js';

const page = (script: string) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

/** Production builds with no configuration. Each source becomes a project of its own, and is built to NAME/dist. */
export const BUNDLERS = {
  async Vite({ write, run }: Consumer, sources: Record<string, string>) {
    for (const [name, source] of Object.entries(sources)) {
      write(`${name}/main.js`, source);
      write(`${name}/index.html`, page('./main.js'));
      await run(`node "${resolve('node_modules/vite/bin/vite.js')}" build ${name}`);
    }
  },

  async webpack({ write, run }: Consumer, sources: Record<string, string>) {
    for (const [name, source] of Object.entries(sources)) {
      write(`${name}/src/index.js`, source);
      write(`${name}/dist/index.html`, page('./main.js').replace('type="module"', 'defer'));
    }
    // One process builds them all, because loading and warming up webpack takes most of a build's time.
    write(
      'webpack.cjs',
      `const { resolve } = require('node:path');
      const projects = ${JSON.stringify(Object.keys(sources))}.map((name) => ({
        mode: 'production',
        performance: false,
        context: resolve(name),
        output: { path: resolve(name, 'dist') },
      }));
      require(${JSON.stringify(resolve('node_modules/webpack'))})(projects, (error, stats) => {
        if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
      });`,
    );
    await run('node webpack.cjs');
  },
};
