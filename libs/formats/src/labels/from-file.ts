import { InputError } from 'pinchoff/core';
import { wordsOf } from '../columns/headings.js';
import { withoutPrefix } from '../columns/units.js';
import { parseAmount } from '../text/numbers.js';
import { state, type Statement } from './statement.js';

/** Our own writers keep the manifest's other columns under this prefix. */
export const EXTRA_PREFIX = 'manifest.';

/** The labels among a file's header values. The readers have dealt with its bias. */
export function fromAttributes(attributes: Record<string, string>): Statement {
  const statement: Statement = { labels: {}, bias: {}, extras: {} };
  const entries = Object.entries(attributes);
  // Backwards, so that the first of two stands.
  for (const [name, text] of entries.toReversed()) {
    try {
      state(statement, name, text);
    } catch (error) {
      // A comment is free text: one that is no label is not a fault.
      if (!(error instanceof InputError)) throw error;
    }
  }
  const extras = entries
    .filter(([name]) => name.startsWith(EXTRA_PREFIX))
    .map(([name, text]) => [name.slice(EXTRA_PREFIX.length), text] as const);
  const labels = { ...instanceSize(entries), ...statement.labels };
  return { ...statement, labels, bias: {}, extras: Object.fromEntries(extras) };
}

/** SPICE's instance parameters: W is the width of all NF fingers together. */
function instanceSize(entries: [string, string][]): Statement['labels'] {
  const [width, fingers] = ['w', 'nf'].map((wanted) => {
    const text = entries.find(
      ([name]) => wordsOf(name).join('').replace(/^main/, '') === wanted,
    )?.[1];
    const amount = parseAmount(text ?? '');
    return (amount && withoutPrefix(amount)) ?? NaN;
  });
  if (!(width > 0 && width < 0.1 && Number.isInteger(fingers) && fingers > 0)) return {};
  return { fingers, fingerWidth: Number((width / fingers).toPrecision(12)) };
}
