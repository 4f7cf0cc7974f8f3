import type { Reading } from '../../../worklet/reading.js';
import { attempt } from '../attempt.js';
import { define, KalmonicElement } from '../element.js';
import { readNumber } from '../format.js';
import type { Store } from '../storage.js';
import { MicrophoneControl } from './microphone-control.js';
import { linkNode, type TunerNode } from './node-link.js';
import { PANEL_STYLES } from './panel-styles.js';
import { Panel } from './panel.js';
import { ScreenLock } from '../wake-lock.js';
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
    onChange: (changes) => this.choose(changes),
    onString: (index) => this.toggleLock(index),
    onReset: () => this.reset(),
  });
  private readonly screen = new ScreenLock();
  private readonly reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  private current = DEFAULT_SETTINGS;
  private targets = new Targets(DEFAULT_SETTINGS);
  private store?: Store<TunerSettings>;
  private given: TunerNode | null = null;
  private followed?: TunerNode | null;
  private unlink?: () => void;
  private unlinkStrokes?: () => void;
  private unfollowStore?: () => void;
  private fed = false;

  constructor() {
    super(PANEL_STYLES, STRING_ROW_STYLES, CHART_STYLES);
    this.root.append(this.panel.element);
    this.aim();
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
    this.aim(keepsLock ? this.targets.locked?.string : undefined);
  }

  /** Clears the ticks and the measurement of intonation, as for another instrument. */
  reset(): void {
    this.panel.reset();
    this.invalidate();
  }

  /** A node of yours whose readings are shown. It stays yours to connect and dispose of. */
  get node(): TunerNode | null {
    return this.given;
  }

  set node(node: TunerNode | null) {
    if (node && !(node.settings && 'addEventListener' in node)) {
      throw new TypeError('node must come from createKalmonicNode, or be null');
    }
    if ((node ?? null) === this.given) return;
    this.given = node ?? null;
    this.offerMicrophone();
    this.follow(this.isConnected ? node : null);
  }

  /** Shows the next of a stream of readings, about 50 a second. Call it with none when the stream stops. */
  show(reading?: Reading): void {
    if (reading !== undefined && !(Number.isFinite(reading?.time) && Array.isArray(reading.harmonicPhases))) {
      throw new TypeError('reading must come from a Kalmonic node or engine');
    }
    this.fed = true;
    this.offerMicrophone();
    this.take(reading);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    if (this.given) this.follow(this.given);
    const name = this.getAttribute('persist');
    if (name !== null && !this.store) {
      this.store = settingsStore(name, () => this.current);
      this.set(this.store.load() ?? {});
    }
    this.unfollowStore?.();
    this.unfollowStore = this.store?.follow((settings) => this.choose(settings, false));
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
      return this.steer();
    }
    const value = text !== null && NUMBER_ATTRIBUTES.includes(name) ? readNumber(text) || Number(text) : text;
    this.set({ [name]: value ?? DEFAULT_SETTINGS[name as keyof TunerSettings] });
  }

  protected override draw(): void {
    this.panel.draw(this.reducedMotion.matches);
  }

  private offerMicrophone(): void {
    const hidden = this.fed || this.given !== null || this.hasAttribute('external');
    this.panel.sensitivity.hidden = hidden && !this.hasAttribute('steer');
    if (hidden === this.microphone.element.hidden) return;
    this.microphone.element.hidden = hidden;
    this.microphone.stop();
  }

  private follow(node: TunerNode | null | undefined): void {
    if (this.followed && !node) this.panel.tone.stop();
    this.unlink?.();
    this.unlink = node ? linkNode(node, (reading) => this.take(reading)) : undefined;
    this.followed = node;
    this.steer();
    this.hearStrokes(true);
    this.take(undefined);
  }

  /** Reads strums while there are strings and a node. A chromatic tuner never downloads that reader. */
  private hearStrokes(isNewNode = false): void {
    const { panel } = this;
    const node = this.targets.voices.length > 1 ? this.followed : undefined;
    if (node && panel.hearsStrokes && !isNewNode) return;
    this.unlinkStrokes?.();
    this.unlinkStrokes = linkStrokes(
      node,
      {
        targets: () => panel.strumDetector.wanted,
        onStroke: () => panel.strumDetector.begin(),
        onReading: (stroke) => panel.updateStroke(stroke),
        onFailure: () => (panel.hearsStrokes = false),
      },
      !this.hasAttribute('worklet-url'),
    );
    panel.hearsStrokes = this.unlinkStrokes !== undefined;
  }

  /** Sets the parameters of its own node, and of a given one that it is allowed to. */
  private steer(): void {
    const node = this.given && !this.hasAttribute('steer') ? undefined : this.followed;
    this.panel.tone.cancelIn(node);
    // A given node may have been disposed of.
    attempt(() => node?.set(engineParametersFor(this.targets)));
  }

  private take(reading: Reading | undefined): void {
    this.panel.update(reading);
    this.screen.hold(reading !== undefined && this.isConnected);
    this.invalidate();
  }

  /** Takes the player's changes, from this window or another. */
  private choose(changes: Partial<TunerSettings>, isHere = true): void {
    this.set(changes);
    if (isHere) this.store?.save(this.current);
    this.dispatchEvent(new Event('change', { bubbles: true }));
  }

  private toggleLock(index: number): void {
    const { strings, locked } = this.targets;
    this.aim(strings[index] === locked ? undefined : strings[index].string);
  }

  private aim(lockedString?: number): void {
    this.targets = new Targets(this.current, lockedString);
    this.panel.configure(this.current, this.targets);
    this.steer();
    this.hearStrokes();
    this.invalidate();
  }
}

define('kalmonic-tuner', KalmonicTuner);

declare global {
  interface HTMLElementTagNameMap {
    'kalmonic-tuner': KalmonicTuner;
  }
}
