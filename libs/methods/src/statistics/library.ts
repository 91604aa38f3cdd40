import { cardName, writeSpice } from 'pinchoff/cards';
import { fileStem, oneLine } from 'pinchoff/core';
import { GEOMETRY_NAMES } from 'pinchoff/fet';
import type { Analysis } from './analysis.js';
import type { Spread } from './distribution.js';
import { type Values, withParameters } from './population.js';

export const LIBRARY_SUFFIX = '.statistics.lib';

const SECTIONS = {
  typical: 'the typical die',
  slow: 'the slow corner',
  fast: 'the fast corner',
  mc: 'Monte Carlo: each run draws one die, which all instances are on',
  mc_each: 'Monte Carlo: each instance is on a die of its own',
} as const;

export type SectionName = keyof typeof SECTIONS;

export interface Library {
  /** Not the plain card's name: ngspice keeps the first of two definitions, and would ignore a corner. */
  subcircuit: string;
  /** The subcircuit that holds the elements, in the Monte Carlo sections. */
  core: string;
  text: string;
}

const DRAW = 'agauss(0,1,1)';

/** Every section stands alone, so the file works under any name and from any folder. */
export function libraryOf(analysis: Analysis): Library {
  const { population, values, dies, distribution } = analysis;
  const { model } = population;
  const stem = fileStem(model.device);
  const subcircuit = `${cardName(stem)}_stat`;
  const core = `${subcircuit}_core`;
  const card = (corner: keyof typeof values, name: string): string =>
    writeSpice(
      withParameters({ ...model, title: `${model.title}; ${SECTIONS[corner]}` }, values[corner]),
      { name, origin: [] },
    );
  const factors = Array.from({ length: distribution.factors }, (_, k) => k + 1);
  const sampled = (drawOf: (factor: number) => string): string[] => [
    ...sampledLines(analysis, subcircuit, core, factors, drawOf),
    card('typical', core),
  ];
  const bodies: Record<SectionName, string[]> = {
    typical: [card('typical', subcircuit)],
    slow: [card('slow', subcircuit)],
    fast: [card('fast', subcircuit)],
    mc: [
      // ngspice draws anew at each use of a parameter that calls agauss, but not of one made from it.
      ...factors.flatMap((k) => [
        `.param ${subcircuit}_draw${k}=${DRAW}`,
        `.param ${subcircuit}_z${k}={1*${subcircuit}_draw${k}}`,
      ]),
      ...sampled((k) => `${subcircuit}_z${k}`),
    ],
    mc_each: sampled(() => DRAW),
  };
  const header = [
    `Device ${model.device}: corners and Monte Carlo, from ${dies.filter(({ used }) => used).length} dies`,
    `Use:  .lib ${stem}${LIBRARY_SUFFIX} slow`,
    `      X1 drain gate source ${subcircuit}`,
    ...Object.entries(SECTIONS).map(([name, meaning]) => `Section ${name} is ${meaning}`),
  ];
  const text = [
    ...header.map((line) => `* ${oneLine(line)}`),
    ...Object.entries(bodies).flatMap(([name, body]) => [
      '',
      `.lib ${name}`,
      ...body,
      `.endl ${name}`,
    ]),
    '',
  ].join('\n');
  return { subcircuit, core, text };
}

/** What `.lib FILE SECTION` reads, for a simulator that has no files. */
export function sectionIn({ text }: Library, section: SectionName): string {
  const opening = `\n.lib ${section}\n`;
  return text.slice(
    text.indexOf(opening) + opening.length,
    text.indexOf(`\n.endl ${section}\n`) + 1,
  );
}

/** The draws pass through a subcircuit's parameters, which are worked out once for each instance. */
function sampledLines(
  { population, distribution, values }: Analysis,
  subcircuit: string,
  core: string,
  factors: readonly number[],
  drawOf: (factor: number) => string,
): string[] {
  const pins = population.model.circuit.pins.join(' ');
  const die = `${subcircuit}_die`;
  // ngspice does not hand an instance's multiplier down to the subcircuits within it.
  const sizes: Values = { ...values.typical, m: 1 };
  const names = [...GEOMETRY_NAMES, 'm'].filter((name) => name in sizes);
  const defaults = names.map((name) => `${name}=${sizes[name].toExponential()}`);
  const passed = names.map((name) => `${name}={${name}}`);
  const settings = (list: readonly string[]): string[] =>
    list.map((setting, k) => `+ ${k === 0 ? 'params: ' : ''}${setting}`);
  return [
    `.subckt ${subcircuit} ${pins}`,
    ...settings(defaults),
    `X1 ${pins} ${die}`,
    ...settings([...passed, ...factors.map((k) => `x_z${k}={${drawOf(k)}}`)]),
    `.ends ${subcircuit}`,
    `.subckt ${die} ${pins}`,
    ...settings([...defaults, ...factors.map((k) => `x_z${k}=0`)]),
    `X1 ${pins} ${core}`,
    ...settings([
      ...passed,
      ...distribution.spreads.map((one) => `${one.name}={${formulaOf(one)}}`),
    ]),
    `.ends ${die}`,
  ];
}

function formulaOf({ centre, loadings, logarithmic, lower, upper }: Spread): string {
  const terms = loadings
    .map((x, k) => `${x < 0 ? '' : '+'}${x.toExponential(5)}*x_z${k + 1}`)
    .join('');
  const value = logarithmic
    ? `${Math.exp(centre).toExponential()}*exp(0${terms})`
    : `${centre.toExponential()}${terms}`;
  const above =
    lower > (logarithmic ? 0 : -Infinity) ? `max(${value},${lower.toExponential()})` : value;
  return upper < Infinity ? `min(${above},${upper.toExponential()})` : above;
}
