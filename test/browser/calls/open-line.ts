import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { driveChromium, type Driver } from '../../support/browsers.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { codeBlocks } from '../../support/docs.js';
import { openRig, type Tab } from '../../support/rig/tab.js';

const [example] = codeBlocks('docs/guides/call.md', 'js');
const [liveKitExample, , mutedExample] = codeBlocks('docs/calls.md', 'js');
const files = {
  '/line.js': readFileSync(new URL('line.js', import.meta.url)),
  '/jitsi-track.js': readFileSync(new URL('jitsi-track.js', import.meta.url)),
  '/example.js': `${example}\nexport { microphone, denoised, connection, speaker };`,
  '/livekit-example.js': `${liveKitExample}\nexport { microphone, processor };`,
  '/muted-example.js': `${liveKitExample}\n${mutedExample}\nexport { microphone, listener };`,
  '/speech-example.js': `${codeBlocks('docs/guides/voice-agent.md', 'js')[0]}\nexport { detector };`,
};
const LOOPBACK = ['--allow-loopback-in-peer-connection', '--disable-features=WebRtcHideLocalIpsWithMdns'];
/** Keeps the SDKs from any server but the rig's. */
const policy = "connect-src 'self' data: blob:; media-src 'self' data:";

/** Gives each test a fresh page in Chromium, with line.js and the examples of the manual to load. */
export function useLine(): Pick<Tab, 'run'> {
  let driver: Driver;
  let tab: Tab;
  beforeAll(async () => void (driver = await driveChromium([...fakeMicrophone(), ...LOOPBACK])));
  beforeEach(async () => void (tab = await openRig(driver, { files, policy })));
  afterEach(() => tab?.close());
  afterAll(() => driver?.close());
  return { run: (task, input) => tab.run(task, input) };
}
