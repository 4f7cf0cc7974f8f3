import { css } from './styles.js';

/** Each colour in light and in dark. All but the backgrounds and `line` have 4.5:1 contrast on every background. */
const COLORS = {
  page: ['#f1f3f6', '#0b0e13'],
  surface: ['#ffffff', '#141922'],
  inset: ['#eceff4', '#0d1118'],
  line: ['#d5dae3', '#293140'],
  text: ['#151a23', '#e9edf4'],
  muted: ['#535d6e', '#9aa5b8'],
  accent: ['#00706b', '#3fd9c7'],
  good: ['#14733a', '#5ddc8c'],
  warn: ['#8f5400', '#ffbf5c'],
  bad: ['#bb2432', '#ff8585'],
} as const;

export type ColorName = keyof typeof COLORS;

function colorRule(pick: (light: string, dark: string) => string): string {
  const tokens = Object.entries(COLORS).map(
    ([name, [light, dark]]) => `--${name}: var(--kalmonic-${name}, ${pick(light, dark)});`,
  );
  return `:root, :host {${tokens.join('')}}`;
}

/**
 * The tokens. They follow the inherited `color-scheme` (in older browsers, the system's), and a host page may override
 * one as `--kalmonic-NAME`.
 */
export const THEME = css`
  ${colorRule((light) => light)}
  @media (prefers-color-scheme: dark) {
    ${colorRule((_, dark) => dark)}
  }
  @supports (color: light-dark(white, black)) {
    ${colorRule((light, dark) => `light-dark(${light}, ${dark})`)}
  }
  :root,
  :host {
    --radius: 0.875rem;
    --control-radius: 0.5rem;
    --control-height: 2.5rem;
    color: var(--text);
    font-family: var(--kalmonic-font, system-ui, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif);
    font-variant-numeric: tabular-nums;
    line-height: 1.4;
  }
  :host {
    display: block;
    min-width: 0;
  }
  *,
  ::before,
  ::after {
    box-sizing: border-box;
  }
  [hidden],
  :host([hidden]) {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: 2px;
  }
  .card {
    min-width: 0;
    padding: clamp(0.875rem, 3vw, 1.25rem);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--surface);
  }
  .caption {
    margin: 0;
    color: var(--muted);
    font-size: 0.75rem;
    font-weight: 600;
    letter-spacing: 0.06em;
    text-transform: uppercase;
  }
  .hint {
    margin: 0;
    color: var(--muted);
    font-size: 0.875rem;
  }
  .problem {
    margin: 0;
    color: var(--bad);
    font-size: 0.875rem;
  }
  .advice {
    min-height: 1lh;
    color: var(--warn);
  }
  .row {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.5rem 0.75rem;
  }
  .stack {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 1rem;
  }
  .visually-hidden {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
  @media (prefers-reduced-motion: reduce) {
    *,
    ::before,
    ::after {
      transition: none !important;
      animation: none !important;
    }
  }
`;
