import type { Check } from 'pinchoff/core';
import { type Markup, markup } from './markup.js';
import { STYLE } from './style.js';

/** A page that needs no other file and runs no script. */
export function page(title: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>
${body}
</body></html>
`.text;
}

export function list(kind: string, items: readonly string[]): Markup | false {
  const entries = items.map((item) => markup`<li>${item}</li>`);
  return items.length > 0 && markup`<ul class="${kind}">${entries}</ul>`;
}

export function describeCheck({ passed, name, detail }: Check): string {
  return `${passed ? 'Passed' : 'FAILED'} ${name} check: ${detail}`;
}
