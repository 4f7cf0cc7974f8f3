/** Puts the page together. */
import { h } from '../ui/dom.js';
import { FORM_STYLES } from '../ui/form-styles.js';
import { adoptStyles } from '../ui/styles.js';
import { THEME } from '../ui/theme.js';
import { capture } from './shell/capture.js';
import { Messages } from './shell/messages.js';
import { workOffline } from './shell/offline.js';
import { Player } from './shell/player.js';
import { SourceBar } from './shell/source-bar.js';
import { Sources } from './shell/sources.js';
import { ViewHost } from './shell/view-host.js';
import { Tabs } from './shell/tabs.js';
import type { ViewModule } from './shell/view-api.js';

/** Each view is a chunk of its own, which is fetched when its tab is first opened. */
const VIEWS = import.meta.glob<ViewModule>('./*/view.ts');

// Adopted sheets come last in the cascade. In a layer, they give way to the page's own.
adoptStyles(document, `@layer theme {${THEME}${FORM_STYLES}}`);

const messages = new Messages();
const player = new Player(messages);
const sources = new Sources(player, messages);
const viewHost = new ViewHost(player, messages, ({ id }) => VIEWS[`./${id}/view.ts`](), {
  sources,
  capture: (seconds) => capture(player, () => sources.play(), seconds),
  report: (message) => messages.show(message),
});
const bar = new SourceBar(sources, player, messages);
const tabs = new Tabs((tab, panel) => {
  if (tab.demo) sources.setDemo(tab.demo);
  bar.adaptTo(tab.mode !== 'tuner');
  void viewHost.show(tab, panel);
});

const logo = h('img', { src: 'icon.svg', alt: '', width: 32, height: 32 });
document.body.append(
  h('header', { class: 'masthead' }, h('h1', {}, logo, 'Kalmonic'), tabs.list),
  h('main', { class: 'stack' }, bar.element, messages.element, ...tabs.panels),
  h('footer', { class: 'hint' }, 'Everything runs on this device. No sound leaves it.'),
);
tabs.restore();
workOffline(messages);
