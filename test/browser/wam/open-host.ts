import { readFileSync } from 'node:fs';
import { driveChromium } from '../../support/browsers.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { codeBlocks } from '../../support/docs.js';
import { openRig } from '../../support/rig/tab.js';
import { serve } from '../../support/serve.js';

/** Opens host.js in Chromium, with dist/wam alone on another origin. */
export async function openHost() {
  const shop = await serve({ folders: { '/': 'dist/wam' }, headers: { 'access-control-allow-origin': '*' } });
  const driver = await driveChromium(fakeMicrophone());
  const example = codeBlocks('docs/daw.md', 'js')[0].replace('https://example.com/kalmonic', shop.url);
  const files = {
    '/host.js': readFileSync(new URL('host.js', import.meta.url)),
    '/plugin-url.js': `export default '${shop.url}/index.js';`,
    '/example.js': `${example}\nexport { plugin, saved };`,
  };
  const tab = await openRig(driver, { files });
  return {
    run: tab.run,
    page: driver.page,
    pluginFolder: shop.url,
    close: () => Promise.all([tab.close(), shop.close(), driver.close()]),
  };
}

export type Host = Awaited<ReturnType<typeof openHost>>;
