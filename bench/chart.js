import { writeFileSync } from 'node:fs';
import * as Plot from '@observablehq/plot';
import { JSDOM } from 'jsdom';

export const COLOURS = ['#d9480f', '#1c64b8', '#2b8a3e', '#862e9c', '#5c636a'];

/** Writes an Observable Plot to docs/figures. The white ground keeps it legible on a dark page. */
export function writeChart(name, options) {
  const { document } = new JSDOM().window;
  const svg = Plot.plot({
    document,
    grid: true,
    marginTop: 40,
    marginBottom: 44,
    marginLeft: 56,
    style: 'color: #212529; font-size: 12px',
    ...options,
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.insertAdjacentHTML('afterbegin', '<rect width="100%" height="100%" fill="white"/>');
  writeFileSync(
    `docs/figures/${name}.svg`,
    `${svg.outerHTML.replace(/(\.\d{2})\d+(?=[,LMC )])/g, '$1')}\n`,
  );
}
