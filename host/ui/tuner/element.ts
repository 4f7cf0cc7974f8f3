import type { Reading } from '../../../worklet/reading.js';
import { attempt } from '../attempt.js';
import { define, KalmonicElement } from '../element.js';
import { readNumber } from '../format.js';
import type { Store } from '../storage.js';
import { MicrophoneControl } from './microphone-control.js';
import { linkNode, type TunerNode } from './node-link.js';
import { PANEL_STYLES } from './panel-styles.js';
import { Panel } from './panel.js';
import { ScreenWakeLock } from '../wake-lock.js';
import { DEFAULT_SETTINGS, settingsStore, withSettings, type TunerSettings } from '../tuning/settings.js';
import { engineParametersFor } from '../tuning/engine-parameters.js';
import { STRING_ROW_STYLES } from './string-row.js';
import { CHART_STYLES } from './strum/chart.js';
import { linkStrokes } from '../../analysis/strokes/link.js';
import { Targets } from './targets.js';

const TEXT_ATTRIBUTES = ['instrument', 'temperament', 'root', 'names', 'accidentals', 'strobe'];
const NUMBER_ATTRIBUTES = ['a4', 'transposition', 'tolerance', 'sensitivity'];

/**
 * `<kalmonic-tuner>`. On its own it has a button that opens the microphone. Give it a `node`, or call `show` with
 * readings, and it follows those instead. It sends `change` when the player changes a setting.
 */
export class KalmonicTuner extends KalmonicElement {
  static readonly observedAttributes = [...TEXT_ATTRIBUTES, ...NUMBER_ATTRIBUTES, 'external', 'steer'];

  private readonly microphone = new MicrophoneControl({
    workletUrl: () => this.getAttribute('worklet-url') ?? undefined,
    onNode: (node) => this.follow(node),
  });
  private readonly panel = new Panel(this.microphone.element, {
    onChange: (changes) => this.applyUserChanges(changes),
    onString: (index) => this.toggleLock(index),
    onReset: () => this.reset(),
  });
  private readonly screen = new ScreenWakeLock();
  private readonly reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  private current = DEFAULT_SETTINGS;
  private targets = new Targets(DEFAULT_SETTINGS);
  private store?: Store<TunerSettings>;
  private externalNode: TunerNode | null = null;
  private activeNode?: TunerNode | null;
  private unlink?: () => void;
  private unlinkStrokes?: () => void;
  private unfollowStore?: () => void;
  private hasExternalReadings = false;

  constructor() {
    super(PANEL_STYLES, STRING_ROW_STYLES, CHART_STYLES);
    this.root.append(this.panel.element);
    this.updateTargets();
    // A page or framework may have set `node` before this class was loaded, which hides the accessor.
    if (Object.hasOwn(this, 'node')) {
      const { node } = this;
      Reflect.deleteProperty(this, 'node');
      this.node = node;
    }
  }

  /** The settings in force. */
  get settings(): Readonly<TunerSettings> {
    return this.current;
  }

  /** Changes any settings. If one is bad, it throws and changes none. */
  set(changes: Partial<TunerSettings>): void {
    const next = withSettings(this.current, changes);
    const { instrument, customStrings } = this.current;
    const keepsLock = next.instrument === instrument && next.customStrings.length === customStrings.length;
    this.current = next;
    this.updateTargets(keepsLock ? this.targets.locked?.string : undefined);
  }

  /** Clears the ticks and the measurement of intonation, as for another instrument. */
  reset(): void {
    this.panel.reset();
    this.invalidate();
  }

  /** A node of yours whose readings are shown. It stays yours to connect and dispose of. */
  get node(): TunerNode | null {
    return this.externalNode;
  }

  set node(node: TunerNode | null) {
    if (node && !(node.settings && 'addEventListener' in node)) {
      throw new TypeError('node must come from createKalmonicNode, or be null');
    }
    if ((node ?? null) === this.externalNode) return;
    this.externalNode = node ?? null;
    this.offerMicrophone();
    this.follow(this.isConnected ? node : null);
  }

  /** Shows the next of a stream of readings, about 50 a second. Call it with none when the stream stops. */
  show(reading?: Reading): void {
    if (reading !== undefined && !(Number.isFinite(reading?.time) && Array.isArray(reading.harmonicPhases))) {
      throw new TypeError('reading must come from a Kalmonic node or engine');
    }
    this.hasExternalReadings = true;
    this.offerMicrophone();
    this.handleReading(reading);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    if (this.externalNode) this.follow(this.externalNode);
    const name = this.getAttribute('persist');
    if (name !== null && !this.store) {
      this.store = settingsStore(name, () => this.current);
      this.set(this.store.load() ?? {});
    }
    this.unfollowStore?.();
    this.unfollowStore = this.store?.follow((settings) => this.applyUserChanges(settings, false));
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.unfollowStore?.();
    this.microphone.stop();
    this.panel.tone.stop();
    this.follow(null);
  }

  attributeChangedCallback(name: string, _previous: string | null, text: string | null): void {
    if (name === 'external' || name === 'steer') {
      this.offerMicrophone();
      return this.configureNode();
    }
    const value = text !== null && NUMBER_ATTRIBUTES.includes(name) ? readNumber(text) || Number(text) : text;
    this.set({ [name]: value ?? DEFAULT_SETTINGS[name as keyof TunerSettings] });
  }

  protected override draw(): void {
    this.panel.draw(this.reducedMotion.matches);
  }

  private offerMicrophone(): void {
    const hidden = this.hasExternalReadings || this.externalNode !== null || this.hasAttribute('external');
    this.panel.sensitivity.hidden = hidden && !this.hasAttribute('steer');
    if (hidden === this.microphone.element.hidden) return;
    this.microphone.element.hidden = hidden;
    this.microphone.stop();
  }

  private follow(node: TunerNode | null | undefined): void {
    if (this.activeNode && !node) this.panel.tone.stop();
    this.unlink?.();
    this.unlink = node ? linkNode(node, (reading) => this.handleReading(reading)) : undefined;
    this.activeNode = node;
    this.configureNode();
    this.updateStrokeAnalysis(true);
    this.handleReading(undefined);
  }

  /** Reads strums while there are strings and a node. A chromatic tuner never downloads that reader. */
  private updateStrokeAnalysis(isNewNode = false): void {
    const { panel } = this;
    const node = this.targets.voices.length > 1 ? this.activeNode : undefined;
    if (node && panel.analysesStrokes && !isNewNode) return;
    this.unlinkStrokes?.();
    this.unlinkStrokes = linkStrokes(
      node,
      {
        targets: () => panel.strumDetector.wanted,
        onStroke: () => panel.strumDetector.begin(),
        onReading: (stroke) => panel.updateStroke(stroke),
        onFailure: () => (panel.analysesStrokes = false),
      },
      !this.hasAttribute('worklet-url'),
    );
    panel.analysesStrokes = this.unlinkStrokes !== undefined;
  }

  /** Sets the parameters of its own node, and of a given one that it is allowed to. */
  private configureNode(): void {
    const node = this.externalNode && !this.hasAttribute('steer') ? undefined : this.activeNode;
    this.panel.tone.cancelIn(node);
    // A given node may have been disposed of.
    attempt(() => node?.set(engineParametersFor(this.targets)));
  }

  private handleReading(reading: Reading | undefined): void {
    this.panel.update(reading);
    this.screen.hold(reading !== undefined && this.isConnected);
    this.invalidate();
  }

  /** Takes the player's changes, from this window or another. */
  private applyUserChanges(changes: Partial<TunerSettings>, isFromThisWindow = true): void {
    this.set(changes);
    if (isFromThisWindow) this.store?.save(this.current);
    this.dispatchEvent(new Event('change', { bubbles: true }));
  }

  private toggleLock(index: number): void {
    const { strings, locked } = this.targets;
    this.updateTargets(strings[index] === locked ? undefined : strings[index].string);
  }

  private updateTargets(lockedString?: number): void {
    this.targets = new Targets(this.current, lockedString);
    this.panel.configure(this.current, this.targets);
    this.configureNode();
    this.updateStrokeAnalysis();
    this.invalidate();
  }
}

define('kalmonic-tuner', KalmonicTuner);

declare global {
  interface HTMLElementTagNameMap {
    'kalmonic-tuner': KalmonicTuner;
  }
}
