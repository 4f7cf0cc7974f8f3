import { css } from '../styles.js';

/** One column on a phone; with room, the dial on the left and the rest on the right. */
export const PANEL_STYLES = css`
  :host {
    container-type: inline-size;
    width: 100%;
  }
  .layout {
    position: relative;
    align-items: start;
  }
  @container (min-width: 46rem) {
    @media (height >= 30rem) {
      .layout {
        grid-template-columns: minmax(0, 6fr) minmax(0, 5fr);
      }
    }
  }
  .card.stack {
    gap: 0.75rem;
  }
  .top .field {
    flex: 1 1 9rem;
    max-width: 16rem;
  }
  .standard {
    flex: 1 1 auto;
    text-align: right;
    overflow-wrap: anywhere;
  }
  /* A strum takes the gauge's place and size, so that the strings below do not jump. */
  .display {
    position: relative;
  }
  .display .chord {
    position: absolute;
    inset: 0;
  }
  .covered {
    visibility: hidden;
  }
  canvas {
    display: block;
    width: 100%;
    height: 100%;
  }
  .history {
    height: 9rem;
  }
  .heading {
    justify-content: space-between;
  }
  .settings,
  .string-lists {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 12.5rem), 1fr));
    gap: 0.875rem;
  }
  .string-lists {
    grid-template-columns: repeat(auto-fill, minmax(6.5rem, 1fr));
    gap: 0.5rem;
  }
  .wide {
    grid-column: 1 / -1;
  }
  .segmented label {
    padding: 0 0.25rem;
  }
  select {
    text-overflow: ellipsis;
  }
  [aria-disabled='true'] {
    opacity: 0.5;
  }
  [role='alert'] {
    margin: 0;
    overflow-wrap: anywhere;
  }
  [role='alert']:not(:empty) {
    margin-top: 0.5rem;
  }
  @media (height < 40rem) {
    .card.stack {
      gap: 0.375rem;
      padding-block: 0.5rem;
    }
  }
`;
