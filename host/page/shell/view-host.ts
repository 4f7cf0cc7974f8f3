import { DEFAULTS } from '../../../worklet/parameters.js';
import type { Reading } from '../../../worklet/reading.js';
import type { Graph, Shell, View, ViewModule } from './view-api.js';
import type { Messages } from './messages.js';
import type { Player } from './player.js';
import type { Tab } from './tabs.js';

/** Loads each tab's view when it is first wanted, and calls it in the order that `View` promises. */
export class ViewHost {
  private readonly views = new Map<Tab, View>();
  private tab?: Tab;
  private view?: View;
  /** The graph that the view was started on. */
  private running?: Graph;

  constructor(
    private readonly player: Player,
    private readonly messages: Messages,
    private readonly load: (tab: Tab) => Promise<ViewModule>,
    private readonly shell: Shell,
  ) {
    player.addEventListener('change', () => this.follow());
  }

  async show(tab: Tab, panel: HTMLElement): Promise<void> {
    this.stop();
    this.view?.hide?.();
    this.view = undefined;
    this.tab = tab;
    let module: ViewModule;
    try {
      module = await this.load(tab);
    } catch {
      const problem = `The ${tab.label} view could not be loaded. Check the connection.`;
      this.messages.show(problem, { Reload: () => location.reload() });
      return;
    }
    if (this.tab !== tab || this.view) return;
    const view = (this.view = this.views.get(tab) ?? module.createView(this.shell));
    if (!this.views.has(tab)) panel.append(view.element);
    this.views.set(tab, view);
    view.show?.();
    this.follow();
  }

  private follow(): void {
    const graph = this.player.playing;
    if (graph === this.running) return;
    this.stop();
    if (!graph || !this.view || !this.tab) return;
    this.running = graph;
    graph.node.set({ ...DEFAULTS, mode: this.tab.mode, input: this.shell.sources.input });
    graph.node.addEventListener('reading', this.update);
    this.view.start?.(graph);
  }

  private stop(): void {
    if (!this.running) return;
    const { node } = this.running;
    node.removeEventListener('reading', this.update);
    this.running = undefined;
    this.view?.stop?.();
    // Stops the denoiser, so that it starts from a clean state on the next source.
    node.set({ mode: 'tuner' });
  }

  private readonly update = ({ detail }: CustomEvent<Reading>): void => this.view?.update?.(detail);
}
