import type { KalmonicParameters } from '../../../worklet/parameters.js';
import { button, h } from '../../ui/dom.js';
import type { DemoSound } from '../sources/demo.js';
import { preferences, remember } from './preferences.js';

export interface Tab {
  /** Its address on the page, and the folder of its view. */
  readonly id: string;
  readonly label: string;
  readonly mode: KalmonicParameters['mode'];
  /** Undefined if the view chooses its own demo. */
  readonly demo?: DemoSound;
}

const TABS: readonly Tab[] = [
  { id: 'denoise', label: 'Denoise', mode: 'speech' },
  { id: 'tuner', label: 'Tuner', mode: 'tuner', demo: 'guitar' },
  { id: 'piano', label: 'Piano', mode: 'tuner', demo: 'piano' },
  { id: 'practice', label: 'Practice', mode: 'tuner', demo: 'scale' },
  { id: 'lab', label: 'Lab', mode: 'tuner', demo: 'song' },
];

const indexOf = (id: string): number => TABS.findIndex((tab) => tab.id === id);

/** The tab list and its empty panels. The address names the chosen tab, so that a link can open it. */
export class Tabs {
  readonly panels = TABS.map(({ id }) =>
    h('div', { id: `${id}-panel`, role: 'tabpanel', 'aria-labelledby': `${id}-tab` }),
  );
  private readonly buttons = TABS.map(({ id, label }, index) =>
    button(label, () => this.choose(index), { id: `${id}-tab`, role: 'tab', 'aria-controls': `${id}-panel` }),
  );
  readonly list = h('div', { class: 'tabs', role: 'tablist', 'aria-label': 'View' }, ...this.buttons);
  private chosen = -1;

  constructor(private readonly onChoose: (tab: Tab, panel: HTMLElement) => void) {
    this.list.addEventListener('keydown', (event) => this.moveByKey(event));
    addEventListener('hashchange', () => this.restore());
  }

  /** Chooses the tab in the address, or else the one last used. */
  restore(): void {
    this.choose([location.hash.slice(1), preferences.tab].map(indexOf).find((index) => index >= 0) ?? 0);
  }

  private choose(chosen: number): void {
    if (chosen === this.chosen) return;
    this.chosen = chosen;
    const tab = TABS[chosen];
    this.buttons.forEach((element, index) => {
      element.setAttribute('aria-selected', String(index === chosen));
      element.tabIndex = index === chosen ? 0 : -1;
      this.panels[index].hidden = index !== chosen;
    });
    history.replaceState(null, '', `#${tab.id}`);
    document.title = `${tab.label} · Kalmonic`;
    remember({ tab: tab.id });
    this.onChoose(tab, this.panels[chosen]);
  }

  private moveByKey(event: KeyboardEvent): void {
    const target = { ArrowLeft: this.chosen - 1, ArrowRight: this.chosen + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    this.choose((target + TABS.length) % TABS.length);
    this.buttons[this.chosen].focus();
  }
}
