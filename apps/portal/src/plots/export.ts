import { fileStem } from 'pinchoff/core';
import { writeCsv } from 'pinchoff/formats';
import { type Chart, rowsOf } from './chart.js';

const SVG = 'http://www.w3.org/2000/svg';
const PAINT = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'stroke-linecap',
  'stroke-linejoin',
  'opacity',
  'font-size',
];
const LINE_HEIGHT = 18;

function save(name: string, type: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

export function saveRows(title: string, rows: (string | number | undefined)[][]): void {
  save(`${fileStem(title)}.csv`, 'text/csv', writeCsv(rows));
}

export function saveCsv(chart: Chart): void {
  saveRows(chart.title, rowsOf(chart));
}

function element(tag: string, attributes: Record<string, string | number>, text?: string): Element {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text ?? '';
  return made;
}

/** The chart as it is on the screen, with its title and legend, in a file that needs no style sheet. */
export function saveSvg({ title }: Chart, figure: HTMLElement): void {
  const drawn = figure.querySelector('svg');
  if (!drawn) return;
  const copy = drawn.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll('*');
  drawn.querySelectorAll('*').forEach((original, k) => {
    const style = getComputedStyle(original);
    copies[k].removeAttribute('style');
    for (const name of PAINT) copies[k].setAttribute(name, style.getPropertyValue(name));
  });
  copy.setAttribute('y', String(1.5 * LINE_HEIGHT));

  const { color, backgroundColor } = getComputedStyle(figure);
  const top = drawn.clientHeight + 2.5 * LINE_HEIGHT;
  const legend = Array.from(figure.querySelectorAll('.legend i'), (swatch, k) => [
    element('circle', {
      cx: 16,
      cy: top + k * LINE_HEIGHT - 4,
      r: 4,
      fill: getComputedStyle(swatch).backgroundColor,
    }),
    element(
      'text',
      { x: 26, y: top + k * LINE_HEIGHT, fill: color },
      swatch.parentElement?.textContent,
    ),
  ]);
  const [width, height] = [drawn.clientWidth, top + legend.length * LINE_HEIGHT];
  const sheet = element('svg', { width, height, 'font-family': 'sans-serif', 'font-size': 12 });
  sheet.append(
    element('rect', { width, height, fill: backgroundColor }),
    element('text', { x: 12, y: LINE_HEIGHT, fill: color, 'font-weight': 'bold' }, title),
    copy,
    ...legend.flat(),
  );
  save(`${fileStem(title)}.svg`, 'image/svg+xml', new XMLSerializer().serializeToString(sheet));
}
