import { css } from './styles.js';

// A browser drops a whole rule that names another browser's pseudo-element, so each gets its own.
const trackRule = (part: string): string => css`
  .slider::${part} {
    height: 0.375rem;
    border-radius: 0.1875rem;
    background: var(--track);
  }
`;
const thumbRule = (part: string): string => css`
  .slider::${part} {
    box-sizing: border-box;
    width: 1.125rem;
    height: 1.125rem;
    margin-top: -0.375rem;
    border: 0.25rem solid var(--accent);
    border-radius: 50%;
    background: var(--surface);
    appearance: none;
  }
`;

/** The look of native controls, and of `.primary` buttons, `.field` labels and `.segmented` radio groups. */
export const FORM_STYLES = css`
  button,
  .button,
  select,
  input:is([type='text'], [type='number']) {
    max-width: 100%;
    min-height: var(--control-height);
    padding: 0.25rem 0.875rem;
    border: 1px solid var(--line);
    border-radius: var(--control-radius);
    background: var(--surface);
    color: var(--text);
    font: inherit;
    font-size: 0.9375rem;
  }
  button,
  .button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: 0.5rem;
    font-weight: 600;
    text-decoration: none;
    cursor: pointer;
  }
  select {
    --stroke: transparent 38%, var(--muted) 42% 58%, transparent 62%;
    padding-right: 2rem;
    background:
      linear-gradient(45deg, var(--stroke)) right 1.125rem center / 0.375rem 0.375rem no-repeat,
      linear-gradient(-45deg, var(--stroke)) right 0.75rem center / 0.375rem 0.375rem no-repeat var(--surface);
    text-overflow: ellipsis;
    appearance: none;
  }
  :is(button, .button, select):hover:not(:disabled) {
    border-color: var(--muted);
  }
  button.primary,
  button[aria-pressed='true'] {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--surface);
  }
  :is(button, select, input):disabled {
    opacity: 0.5;
    cursor: default;
  }
  input,
  progress {
    accent-color: var(--accent);
  }
  input[type='range'] {
    width: 100%;
    min-width: 0;
    height: 1.75rem;
    margin: 0;
    cursor: pointer;
  }
  .slider {
    --edge: calc(0.5625rem + var(--filled, 0) * (100% - 1.125rem));
    --track: linear-gradient(to right, var(--accent) var(--edge), var(--line) var(--edge));
    border-radius: var(--control-radius);
    background: none;
    appearance: none;
  }
  ${['-webkit-slider-runnable-track', '-moz-range-track'].map(trackRule).join('')}
  ${['-webkit-slider-thumb', '-moz-range-thumb'].map(thumbRule).join('')}
  input[role='switch'] {
    flex: none;
    width: 2.5rem;
    height: 1.5rem;
    margin: 0;
    border: 1px solid var(--muted);
    border-radius: 0.75rem;
    background: radial-gradient(circle, var(--muted) 0.45rem, transparent 0.5rem) 0 / 1.4rem no-repeat var(--inset);
    appearance: none;
    cursor: pointer;
    transition: background-position 0.12s;
  }
  input[role='switch']:checked {
    border-color: var(--accent);
    background: radial-gradient(circle, var(--surface) 0.5rem, transparent 0.55rem) 100% / 1.4rem no-repeat
      var(--accent);
  }
  summary {
    padding: 0.25rem 0;
    font-weight: 600;
    cursor: pointer;
  }
  details[open] > summary {
    margin-bottom: 0.875rem;
  }
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.375rem;
    font-size: 0.875rem;
  }
  .field-head {
    display: flex;
    justify-content: space-between;
    gap: 0.75rem;
  }
  .field-value {
    font-weight: 600;
    white-space: nowrap;
  }
  .switch {
    display: inline-flex;
    align-items: center;
    gap: 0.625rem;
    min-height: var(--control-height);
    font-size: 0.9375rem;
    cursor: pointer;
  }
  .segmented {
    display: flex;
    flex-wrap: wrap;
    gap: 2px;
    padding: 2px;
    border: 1px solid var(--line);
    border-radius: var(--control-radius);
    background: var(--inset);
  }
  .segmented label {
    position: relative;
    display: grid;
    flex: auto;
    place-items: center;
    min-height: calc(var(--control-height) - 6px);
    padding: 0 0.625rem;
    border-radius: calc(var(--control-radius) - 2px);
    color: var(--muted);
    font-size: 0.875rem;
    font-weight: 600;
  }
  .segmented input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    border-radius: inherit;
    appearance: none;
    cursor: pointer;
  }
  .segmented label:has(:checked) {
    background: var(--surface);
    box-shadow: 0 0 0 1px var(--accent);
    color: var(--text);
  }
  @media (forced-colors: active) {
    select,
    input[role='switch'] {
      appearance: auto;
    }
    .slider {
      --track: CanvasText;
      forced-color-adjust: none;
    }
    .segmented label:has(:checked),
    button[aria-pressed='true'] {
      outline: 2px solid Highlight;
    }
  }
`;
