import {
  capacitor,
  charge,
  type Circuit,
  conductance,
  delayedCopy,
  type Element,
  inductor,
  type Parameter,
  resistor,
  transconductance,
  voltage,
} from 'pinchoff/circuit';
import { type ExpressionLike, type Expression, variable } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { TERMINALS_IN, type TwoPortConfiguration } from './configurations.js';
import {
  type ElementName,
  elementUnit,
  type ElementValues,
  type Intrinsic,
  namesIn,
  PACKAGE_NAMES,
  PAD_NAMES,
  PARASITIC_NAMES,
  type Shell,
  SHELL_NAMES,
  WIRE_NAMES,
} from './elements.js';

export interface FetNodes {
  gate: string;
  drain: string;
  source: string;
}

export const FET_PINS: FetNodes = { gate: 'g', drain: 'd', source: 's' };
export const INTRINSIC_NODES: FetNodes = { gate: 'gi', drain: 'di', source: 'si' };

/** What stands for an element in a card: by default, the parameter of its name. */
export type ElementExpression = (name: ElementName) => Expression;

const TERMINALS = TERMINALS_IN['common-source'];

/** The parameters that `shellElements` refers to: the nine parasitics, and others unless zero. */
export function shellParameters(shell: Partial<Shell>): Parameter[] {
  const always: readonly string[] = PARASITIC_NAMES;
  return SHELL_NAMES.filter((name) =>
    name === 'Rsub' ? shell.Csub : always.includes(name) || shell[name],
  ).map((name) => ({ name, value: shell[name] ?? 0, unit: elementUnit(name) }));
}

/** The shell, from the pins `d g s` to the intrinsic nodes. Its own nodes start with `sh_`. */
export function shellElements(
  shell: Partial<Shell>,
  inner: FetNodes = INTRINSIC_NODES,
  value: ElementExpression = variable,
  configuration: TwoPortConfiguration = 'common-source',
): Element[] {
  const present = new Set(shellParameters(shell).map(({ name }) => name));
  const elements: Element[] = [];
  const at = { ...FET_PINS };
  const [input, output, common] = TERMINALS_IN[configuration];
  const addPi = (names: readonly ElementName[]): void => {
    const pairs = [
      [at[input], at[common]],
      [at[output], at[common]],
      [at[input], at[output]],
    ] as const;
    names.forEach((name, arm) => {
      if (present.has(name)) elements.push(capacitor(name, pairs[arm], value(name)));
    });
  };
  const addInSeries = (name: ElementName, terminal: keyof FetNodes, to = `sh_${name}`): void => {
    if (!present.has(name)) return;
    const part = elementUnit(name) === 'H' ? inductor : resistor;
    elements.push(part(name, [at[terminal], to], value(name)));
    at[terminal] = to;
  };

  for (const [name, terminal] of [
    ['tauG', input],
    ['tauD', output],
  ] as const) {
    if (!present.has(name)) continue;
    const end = `sh_${name}`;
    elements.push(...matchedLine(end, [at[terminal], end], at[common], value(name)));
    at[terminal] = end;
  }
  addPi(PACKAGE_NAMES);
  WIRE_NAMES.forEach((name, arm) => addInSeries(name, TERMINALS_IN[configuration][arm]));
  addPi(PAD_NAMES);
  (['g', 'd', 's'] as const).forEach((letter, arm) => {
    addInSeries(`L${letter}`, TERMINALS[arm]);
    addInSeries(`R${letter}`, TERMINALS[arm], inner[TERMINALS[arm]]);
  });
  if (present.has('Csub')) {
    elements.push(
      resistor('Rsub', [inner.drain, 'sh_sub'], value('Rsub')),
      capacitor('Csub', ['sh_sub', inner.source], value('Csub')),
    );
  }
  return elements;
}

/**
 * The linear intrinsic device, with the optional elements that are given. The voltage on Cgs
 * is from the gate node to `in_c`; all its own nodes start with `in_`.
 */
export function intrinsicElements(
  given: Partial<Intrinsic>,
  { gate, drain, source }: FetNodes = INTRINSIC_NODES,
  value: ElementExpression = variable,
): Element[] {
  const feedback = given.Rgd === undefined ? drain : 'in_f';
  const dispersion = (): Element[] => [
    transconductance('Glow_g', [source, 'in_low'], [gate, source], value('gmLow')),
    transconductance('Glow_d', [source, 'in_low'], [drain, source], value('gdsLow')),
    conductance('Glow_r', ['in_low', source], 1),
    capacitor('Clow', ['in_low', source], value('tauLow')),
    transconductance('Glow', [drain, source], ['in_low', source], 1),
  ];
  return [
    capacitor('Cgs', [gate, 'in_c'], value('Cgs')),
    resistor('Ri', ['in_c', source], value('Ri')),
    capacitor('Cgd', [gate, feedback], value('Cgd')),
    ...(given.Rgd === undefined ? [] : [resistor('Rgd', [feedback, drain], value('Rgd'))]),
    ...(given.Gfs === undefined ? [] : [conductance('Gfs', [gate, source], value('Gfs'))]),
    ...(given.Gfd === undefined ? [] : [conductance('Gfd', [gate, drain], value('Gfd'))]),
    capacitor('Cds', [drain, source], value('Cds')),
    conductance('Gds', [drain, source], value('gds')),
    ...delayedCopy('in_v', source, [gate, 'in_c'], value('tau')),
    transconductance('Gm', [drain, source], ['in_v', source], value('gm')),
    ...(given.Cm === undefined
      ? []
      : [charge('Qm', [source, drain], voltage(gate, source).mul(value('Cm')))]),
    ...(given.tauLow === undefined ? [] : dispersion()),
  ];
}

/** The whole linear circuit, with the pins `d g s` and a parameter for each element. */
export function smallSignalCircuit(
  shell: Partial<Shell>,
  intrinsic: Partial<Intrinsic>,
  configuration: TwoPortConfiguration = 'common-source',
): Circuit {
  return {
    pins: [FET_PINS.drain, FET_PINS.gate, FET_PINS.source],
    parameters: [...shellParameters(shell), ...elementParameters(intrinsic)],
    elements: [
      ...shellElements(shell, INTRINSIC_NODES, variable, configuration),
      ...intrinsicElements(intrinsic),
    ],
  };
}

function elementParameters(values: ElementValues): Parameter[] {
  return namesIn(values).map((name) => ({
    name,
    value: values[name] ?? 0,
    unit: elementUnit(name),
  }));
}

/** Branin's model: each end is 50 ohm, behind the delayed wave 2 V - u that left the other end. */
function matchedLine(
  name: string,
  ends: readonly [string, string],
  ground: string,
  delay: Expression,
): Element[] {
  const arriving = (end: number): string => `${name}_u${end}`;
  return ends.flatMap((node, end) => {
    const leaving = `${name}_w${end}`;
    const drive = (part: string, from: string, gain: ExpressionLike): Element =>
      transconductance(`G${leaving}_${part}`, [ground, leaving], [from, ground], gain);
    return [
      transconductance(
        `G${name}_z${end}`,
        [node, ground],
        [node, arriving(end)],
        1 / STANDARD_IMPEDANCE,
      ),
      drive('v', node, 2),
      drive('u', arriving(end), -1),
      conductance(`G${leaving}`, [leaving, ground], 1),
      ...delayedCopy(arriving(1 - end), ground, [leaving, ground], delay),
    ];
  });
}
