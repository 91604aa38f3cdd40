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
  const value = (name: ElementName): number => second[name] ?? first[name] ?? 0;
  return {
    Cpg: value('Cpg'),
    Cpd: value('Cpd'),
    Cpgd: value('Cpgd'),
    Lg: value('Lg'),
    Ld: value('Ld'),
    Ls: value('Ls'),
    Rg: value('Rg'),
    Rd: value('Rd'),
    Rs: value('Rs'),
    Rsub: value('Rsub'),
    Csub: value('Csub'),
    Lwg: value('Lwg'),
    Lwd: value('Lwd'),
    Lws: value('Lws'),
    Ckg: value('Ckg'),
    Ckd: value('Ckd'),
    Ckgd: value('Ckgd'),
    tauG: value('tauG'),
    tauD: value('tauD'),
    Cgs: value('Cgs'),
    Cgd: value('Cgd'),
    Cds: value('Cds'),
    Ri: value('Ri'),
    gm: value('gm'),
    gds: value('gds'),
    tau: value('tau'),
    Rgd: value('Rgd'),
    Gfs: value('Gfs'),
    Gfd: value('Gfd'),
    gmLow: value('gmLow'),
    gdsLow: value('gdsLow'),
    tauLow: value('tauLow'),
  };
}
