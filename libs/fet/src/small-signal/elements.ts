export const PAD_NAMES = ['Cpg', 'Cpd', 'Cpgd'] as const;
export const INDUCTANCE_NAMES = ['Lg', 'Ld', 'Ls'] as const;
export const RESISTANCE_NAMES = ['Rg', 'Rd', 'Rs'] as const;
export const PARASITIC_NAMES = [...PAD_NAMES, ...INDUCTANCE_NAMES, ...RESISTANCE_NAMES] as const;

/** In series from the intrinsic drain to the intrinsic source. */
export const SUBSTRATE_NAMES = ['Rsub', 'Csub'] as const;
/** Outside the pads. */
export const WIRE_NAMES = ['Lwg', 'Lwd', 'Lws'] as const;
/** Outside the wires. */
export const PACKAGE_NAMES = ['Ckg', 'Ckd', 'Ckgd'] as const;
/** The delays of a lossless 50 ohm line at each port, outside everything else. */
export const LINE_NAMES = ['tauG', 'tauD'] as const;

export const SHELL_NAMES = [
  ...PARASITIC_NAMES,
  ...SUBSTRATE_NAMES,
  ...WIRE_NAMES,
  ...PACKAGE_NAMES,
  ...LINE_NAMES,
] as const;

const FRAME_NAMES = [...PAD_NAMES, ...WIRE_NAMES, ...PACKAGE_NAMES, ...LINE_NAMES] as const;

export const BASIC_INTRINSIC_NAMES = ['Cgs', 'Cgd', 'Cds', 'Ri', 'gm', 'gds', 'tau'] as const;
/** What traps or impact ionisation add to gm and gds below the frequency 1 / (2 pi tauLow). */
export const DISPERSION_NAMES = ['gmLow', 'gdsLow', 'tauLow'] as const;
export const INTRINSIC_NAMES = [
  ...BASIC_INTRINSIC_NAMES,
  'Rgd',
  'Gfs',
  'Gfd',
  'Cm',
  ...DISPERSION_NAMES,
] as const;
export const ELEMENT_NAMES = [...SHELL_NAMES, ...INTRINSIC_NAMES] as const;

export type ShellName = (typeof SHELL_NAMES)[number];
export type IntrinsicName = (typeof INTRINSIC_NAMES)[number];
export type ElementName = ShellName | IntrinsicName;

/** What all biases share. An element that is zero is not there. */
export type Shell = Record<ShellName, number>;
/** What each bias has of its own. */
export type Intrinsic = Record<IntrinsicName, number>;
/** The seven basic elements, and the optional ones that a circuit has. */
export type IntrinsicValues = Record<(typeof BASIC_INTRINSIC_NAMES)[number], number> &
  Partial<Intrinsic>;
export type SmallSignalElements = Shell & Intrinsic;
export type ElementValues = Partial<SmallSignalElements>;

export type ElementUnit = 'F' | 'H' | 'ohm' | 'S' | 's';

const UNIT_BY_INITIAL: Record<string, ElementUnit> = {
  C: 'F',
  L: 'H',
  R: 'ohm',
  G: 'S',
  g: 'S',
  t: 's',
};

export function elementUnit(name: ElementName): ElementUnit {
  return UNIT_BY_INITIAL[name[0]];
}

export function isShellName(name: ElementName): name is ShellName {
  return (SHELL_NAMES as readonly string[]).includes(name);
}

export function byName<Name extends string, Value>(
  names: readonly Name[],
  value: (name: Name, index: number) => Value,
): Record<Name, Value> {
  const record = {} as Record<Name, Value>;
  names.forEach((name, index) => (record[name] = value(name, index)));
  return record;
}

/** The names that have a value, in the catalogue's order. */
export function namesIn(values: Partial<Record<ElementName, unknown>>): ElementName[] {
  return ELEMENT_NAMES.filter((name) => values[name] !== undefined);
}

/** How long the drain current lags the gate, by a delay or by a transcapacitance. */
export function transferLag({ tau = 0, Cm = 0, gm = 0 }: ElementValues): number {
  return tau + (gm === 0 ? 0 : Cm / gm);
}

/** The pads and all outside them: what holds the transistor, and is no part of it. */
export function frameOf(values: ElementValues): ElementValues {
  return byName(FRAME_NAMES, (name) => values[name] ?? 0);
}

export function withoutFrame(values: ElementValues): ElementValues {
  return { ...values, ...frameOf({}) };
}

/** Zero stands in for what is not given; of two values for one element, the later counts. */
export function allElements(first: ElementValues, second: ElementValues = {}): SmallSignalElements {
  // Spelled out, since the inner loops need every one of these objects to have one quick layout.
  return {
    Cpg: second.Cpg ?? first.Cpg ?? 0,
    Cpd: second.Cpd ?? first.Cpd ?? 0,
    Cpgd: second.Cpgd ?? first.Cpgd ?? 0,
    Lg: second.Lg ?? first.Lg ?? 0,
    Ld: second.Ld ?? first.Ld ?? 0,
    Ls: second.Ls ?? first.Ls ?? 0,
    Rg: second.Rg ?? first.Rg ?? 0,
    Rd: second.Rd ?? first.Rd ?? 0,
    Rs: second.Rs ?? first.Rs ?? 0,
    Rsub: second.Rsub ?? first.Rsub ?? 0,
    Csub: second.Csub ?? first.Csub ?? 0,
    Lwg: second.Lwg ?? first.Lwg ?? 0,
    Lwd: second.Lwd ?? first.Lwd ?? 0,
    Lws: second.Lws ?? first.Lws ?? 0,
    Ckg: second.Ckg ?? first.Ckg ?? 0,
    Ckd: second.Ckd ?? first.Ckd ?? 0,
    Ckgd: second.Ckgd ?? first.Ckgd ?? 0,
    tauG: second.tauG ?? first.tauG ?? 0,
    tauD: second.tauD ?? first.tauD ?? 0,
    Cgs: second.Cgs ?? first.Cgs ?? 0,
    Cgd: second.Cgd ?? first.Cgd ?? 0,
    Cds: second.Cds ?? first.Cds ?? 0,
    Ri: second.Ri ?? first.Ri ?? 0,
    gm: second.gm ?? first.gm ?? 0,
    gds: second.gds ?? first.gds ?? 0,
    tau: second.tau ?? first.tau ?? 0,
    Rgd: second.Rgd ?? first.Rgd ?? 0,
    Gfs: second.Gfs ?? first.Gfs ?? 0,
    Gfd: second.Gfd ?? first.Gfd ?? 0,
    Cm: second.Cm ?? first.Cm ?? 0,
    gmLow: second.gmLow ?? first.gmLow ?? 0,
    gdsLow: second.gdsLow ?? first.gdsLow ?? 0,
    tauLow: second.tauLow ?? first.tauLow ?? 0,
  };
}
