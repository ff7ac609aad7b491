import { html, type TemplateResult } from 'lit-html';

const iconOf = (path: string): TemplateResult =>
  html`<svg viewBox="0 0 20 20" aria-hidden="true"><path d=${path} /></svg>`;

export const BIN = iconOf('M4 6h12M8 6V4h4v2M5.5 6l.7 10h7.6l.7-10');
export const CROSS = iconOf('m5 5 10 10M15 5 5 15');
