import { quote } from 'pinchoff/core';
import { recognise } from '../columns/headings.js';
import type { Reading } from '../reading.js';
import { unquote } from '../text/attributes.js';
import type { Lines } from '../text/lines.js';

/** An input or output of the header. */
interface Signal {
  name: string;
  /** V, I, C, F, S and so on. */
  mode: string;
  node: string;
  referenceNode: string;
  sweep?: { kind: string; words: string[] };
}

export interface Header {
  /** The names under which signals are read, by their own in lower case. */
  names: Map<string, string>;
  /** The inputs that are not swept. */
  constants: [string, string][];
  /** How many rows the sweeps promise, over all blocks. */
  rows?: number;
}

const SWEEP_KINDS = /^(LIN|LOG|LIST|CON|SYNC|LSYNC|AC|SEG|PULSE|PWL|SIN|EXP|HB)$/;

/** Reads on from BEGIN_HEADER to END_HEADER. */
export function readHeader(lines: Lines, reading: Reading): Header {
  const signals: Signal[] = [];
  let section = '';
  while (lines.next()) {
    if (lines.isComment) reading.attributes.addComment(lines.text());
    const code = lines.code();
    if (code === '' || lines.isNumeric) continue;
    const [name, ...words] = code.split(/\s+/);
    const keyword = name.toUpperCase();
    if (keyword === 'END_HEADER') return summarise(signals, reading);
    if (/^(ICCAP_(INPUTS|OUTPUTS|VALUES)|USER_INPUTS)$/.test(keyword)) section = keyword;
    else if (section === 'ICCAP_VALUES') {
      reading.attributes.set(name, unquote(code.slice(name.length).trim()).trim());
    } else if (section === '' || keyword === 'BEGIN_DB') {
      throw lines.error(`expected a header section or END_HEADER, but found ${quote(name)}`);
    } else signals.push(toSignal(name, words, section));
  }
  throw lines.error('the file ends before END_HEADER');
}

function toSignal(name: string, given: string[], section: string): Signal {
  const words = given.map((word) => word.toUpperCase());
  const [mode = '', node = '', referenceNode = ''] = section === 'USER_INPUTS' ? [] : words;
  const at = section === 'ICCAP_OUTPUTS' ? -1 : words.findIndex((word) => SWEEP_KINDS.test(word));
  const sweep = at < 0 ? undefined : { kind: words[at], words: given.slice(at + 1) };
  return { name, mode, node, referenceNode, sweep };
}

function summarise(signals: Signal[], reading: Reading): Header {
  const rows = signals.reduce((product, { sweep }) => product * (sweep ? pointsOf(sweep) : 1), 1);
  const names = new Map([...byNode(signals, reading), ...byMode(signals)]);
  return {
    names: new Map([...names].map(([signal, name]) => [signal.name.toLowerCase(), name])),
    constants: signals.flatMap(({ name, sweep }): [string, string][] =>
      sweep?.kind === 'CON' && sweep.words.length > 0 ? [[name, sweep.words[0]]] : [],
    ),
    rows: Number.isFinite(rows) ? rows : undefined,
  };
}

function pointsOf({ kind, words }: NonNullable<Signal['sweep']>): number {
  if (kind === 'LIN') return Number(words[3]);
  if (kind === 'LIST') return Number(words[1]);
  return /^(CON|L?SYNC)$/.test(kind) ? 1 : NaN;
}

/**
 * A source's node outranks its name, if the nodes are a FET's. Some labs measure FETs with the
 * set-up of a bipolar transistor, and then only the names mean anything.
 */
function byNode(signals: Signal[], reading: Reading): [Signal, string][] {
  const sources = signals.filter(({ mode }) => mode === 'V' || mode === 'I');
  const terminalOf = (node: string): string | undefined =>
    /^(G|GATE|D|DRAIN|S|SOURCE|B|BULK|BODY)$/.test(node) ? node[0].toLowerCase() : undefined;
  const terminals = sources.map(({ node }) => terminalOf(node));
  if (!terminals.includes('g') || !terminals.includes('d')) {
    const odd = sources.find(
      ({ name }, k) => /^v[gd]s?$/i.test(name) && terminals[k] !== name[1].toLowerCase(),
    );
    if (odd && /^[BCES]$/.test(odd.node)) {
      reading.warn(
        `the nodes are not a FET's (${quote(odd.name)} is on ${odd.node}), so the names were trusted`,
      );
    }
    return [];
  }
  return sources.flatMap((signal, k): [Signal, string][] => {
    const terminal = terminals[k];
    const reference = terminalOf(signal.referenceNode) ?? '';
    if (!terminal) return [];
    const name = signal.mode === 'I' ? `i${terminal}` : `v${terminal}${reference}`;
    const byName = recognise(signal.name);
    if (byName?.rank && /^[vi][gdb]?s?$/.test(byName.meaning)) {
      if (byName.meaning !== recognise(name)?.meaning) {
        reading.warn(`${quote(signal.name)} is on node ${signal.node}, and was read as ${name}`);
      }
    }
    return [[signal, name]];
  });
}

/** Names for what only its mode identifies: a frequency, or the signals of a two-terminal device. */
function byMode(signals: Signal[]): [Signal, string][] {
  const unknown = (mode: string): Signal[] =>
    signals.filter((signal) => signal.mode === mode && !recognise(signal.name));
  const names: [Signal, string][] = unknown('F').map((signal) => [signal, 'freq']);
  for (const signal of unknown('S')) {
    if (!/^s(_|$)/i.test(signal.name)) names.push([signal, `s_${signal.name}`]);
  }
  if (unknown('C').length === 1) names.push([unknown('C')[0], 'capacitance']);
  const swept = signals.filter(({ sweep }) => sweep && sweep.kind !== 'CON');
  const [only] = swept;
  const isFet = signals.some(({ node }) => /^(G|GATE)$/.test(node));
  if (
    swept.length === 1 &&
    !isFet &&
    unknown('V').includes(only) &&
    !/^v(ce?|be|e)$/i.test(only.name)
  ) {
    names.push([only, 'voltage']);
    const current = unknown('I').find(({ node }) => node === only.node);
    if (current) names.push([current, 'current']);
  }
  return names;
}
