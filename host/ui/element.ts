import { FORM_STYLES } from './form-styles.js';
import { adoptStyles } from './styles.js';
import { THEME } from './theme.js';

/** A server has no HTMLElement, and must still be able to import a subclass. */
const Base = (globalThis.HTMLElement ?? Object) as typeof HTMLElement;

/** A custom element with the theme and its own styles in a shadow root. It draws only while it can be seen. */
export class KalmonicElement extends Base {
  protected readonly root = this.attachShadow({ mode: 'open' });
  private readonly viewport = new IntersectionObserver((entries) => {
    this.onScreen = entries[entries.length - 1].isIntersecting;
    this.invalidate();
  });
  private readonly size = new ResizeObserver(() => this.invalidate());
  private onScreen = false;
  private frame = 0;

  constructor(...styles: string[]) {
    super();
    adoptStyles(this.root, THEME, FORM_STYLES, ...styles);
  }

  connectedCallback(): void {
    this.viewport.observe(this);
    this.size.observe(this);
  }

  disconnectedCallback(): void {
    this.viewport.disconnect();
    this.size.disconnect();
    this.onScreen = false;
  }

  /** Asks for one `draw` on the next frame. A hidden element draws when it next appears. */
  protected invalidate(): void {
    if (!this.onScreen || this.frame !== 0) return;
    this.frame = requestAnimationFrame(() => {
      this.frame = 0;
      if (this.onScreen && getComputedStyle(this).visibility === 'visible') this.draw?.();
    });
  }

  /** Brings the picture up to date. Also called when the element appears or changes size. */
  protected draw?(): void;
}

/**
 * Registers an element, where there is a DOM. If another copy of this code has taken the name, as when a DAW loads two
 * versions of the plugin, it takes a numbered one: so make elements with `new`, and style them by class.
 */
export function define(name: string, element: CustomElementConstructor): void {
  if (typeof customElements === 'undefined') return;
  for (let copy = 1; ; copy++) {
    const candidate = copy === 1 ? name : `${name}-${copy}`;
    const holder = customElements.get(candidate);
    if (holder === element) return;
    if (!holder) return customElements.define(candidate, element);
  }
}
