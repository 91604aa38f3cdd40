import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import type { Estimate } from 'pinchoff/core';
import { extent, maxBy } from 'pinchoff/numerics';
import { type Bias, sError } from 'pinchoff/rf';
import { NOT_FITTED } from '../bias-fits.js';
import { gainOf } from '../direct/survey.js';
import {
  byName,
  ELEMENT_NAMES,
  type ElementName,
  elementUnit,
  type ElementValues,
  namesIn,
  transferLag,
} from '../elements.js';
import type { BiasFit, SmallSignalExtraction } from '../extraction.js';
import { smallSignalNetwork } from '../networks.js';
import {
  fitRule,
  type GateSize,
  ruleValue,
  type SizedValue,
  totalWidth,
  type WidthRule,
} from './rules.js';

export interface SizedExtraction extends GateSize {
  name: string;
  extraction: SmallSignalExtraction;
}

export type WidthRules = Partial<Record<ElementName, WidthRule>>;

export interface ScaledSize extends SizedExtraction {
  /** Its sweep at the common bias. */
  fit: BiasFit;
  /** The S error of the rules at this size, and of rules fitted without it. */
  error: number;
  leftOutError?: number;
}

export interface ScalableModel {
  bias: Bias;
  rules: WidthRules;
  /** Each element's value at each size that has it. */
  points: Partial<Record<ElementName, SizedValue[]>>;
  sizes: ScaledSize[];
}

const SAME_VOLTS = 5e-3;
/** An element that means nothing where another is absent. */
const NEEDS: Partial<Record<ElementName, ElementName>> = { Rsub: 'Csub', tauLow: 'tauLow' };

export function elementsAtSize(rules: WidthRules, size: GateSize): ElementValues {
  return byName(namesIn(rules), (name) => {
    const rule = rules[name];
    const value = rule ? ruleValue(rule, size) : 0;
    return elementUnit(name) === 'ohm' ? Math.max(value, LEAST_RESISTANCE) : value;
  });
}

/**
 * Width rules at the bias that the most sizes share, and of those the one with the highest gain.
 * Undefined unless two widths share a bias (the wanted one, if given).
 */
export function fitScalable(
  devices: readonly SizedExtraction[],
  wanted?: Bias,
): ScalableModel | undefined {
  const matched = commonBias(devices, wanted);
  if (widthCount(matched) < 2) return undefined;
  const { rules, points } = rulesOver(matched);
  const errorOf = (fitted: WidthRules, size: Matched): number => {
    const { measured } = size.fit;
    return sError(smallSignalNetwork(elementsAtSize(fitted, size), measured.frequency), measured);
  };
  const sizes = matched.map((size) => {
    const others = matched.filter((other) => !sameSize(other, size));
    const leftOutError = others.length > 0 ? errorOf(rulesOver(others).rules, size) : undefined;
    return { ...size, error: errorOf(rules, size), leftOutError };
  });
  const { vgs, vds } = matched[0].fit.sweep.bias;
  return {
    bias: { ...(vgs !== undefined && { vgs }), ...(vds !== undefined && { vds }) },
    rules,
    points,
    sizes,
  };
}

type Matched = SizedExtraction & { fit: BiasFit };

function sameSize(first: GateSize, second: GateSize): boolean {
  return first.fingers === second.fingers && first.fingerWidth === second.fingerWidth;
}

function widthCount(sizes: readonly GateSize[]): number {
  return new Set(sizes.map((size) => totalWidth(size).toPrecision(6))).size;
}

function commonBias(devices: readonly SizedExtraction[], wanted?: Bias): Matched[] {
  const biased = devices.map(({ extraction }) =>
    extraction.biases.filter(({ sweep, leftOut }) => sweep.role === 'hot' && !leftOut),
  );
  const near = (first?: number, second?: number): boolean =>
    first === second || Math.abs((first ?? NaN) - (second ?? NaN)) <= SAME_VOLTS;
  const at = ({ vgs, vds }: Bias): Matched[] =>
    devices.flatMap((device, index) => {
      const fits = biased[index].filter(
        ({ sweep: { bias } }) => near(bias.vgs, vgs) && near(bias.vds, vds),
      );
      return fits.length > 0
        ? [{ ...device, fit: maxBy(fits, (fit) => gainOf(fit.measured)) }]
        : [];
    });
  if (wanted) return at(wanted);
  const distinct = new Map(
    biased.flat().map(({ sweep: { bias } }) => [`${bias.vgs} ${bias.vds}`, bias]),
  );
  const choices = Array.from(distinct.values(), at);
  const most = extent(choices.map((choice) => choice.length))[1];
  const widest = choices.filter((choice) => choice.length === most);
  return widest.length > 0 ? maxBy(widest, (choice) => gainOf(choice[0].fit.measured)) : [];
}

function counts(name: ElementName, estimates: Partial<Record<string, Estimate>>): boolean {
  const partner = NEEDS[name];
  return !partner || Boolean(estimates[partner]?.value);
}

/** Each size splits its lag between `tau` and `Cm` in its own way, and only the whole has a rule. */
function withOneLag({ estimates, intrinsic }: BiasFit): Partial<Record<string, Estimate>> {
  if (!intrinsic.Cm) return { ...estimates, Cm: undefined };
  const tau = { value: transferLag(intrinsic), stdError: 0, unit: 's', determined: true };
  return { ...estimates, Cm: undefined, tau };
}

function rulesOver(sizes: readonly Matched[]): Pick<ScalableModel, 'rules' | 'points'> {
  const delayed = sizes.some(({ fit }) => fit.estimates.tau.note !== NOT_FITTED);
  const estimates = sizes.map(({ extraction, fit }): Partial<Record<string, Estimate>> => ({
    ...extraction.estimates,
    ...(delayed ? withOneLag(fit) : fit.estimates),
  }));
  const names = ELEMENT_NAMES.filter((name) =>
    estimates.some((own) => own[name] && own[name].note !== NOT_FITTED && counts(name, own)),
  );
  const points = byName(names, (name) =>
    sizes.flatMap(({ fingers, fingerWidth }, index) => {
      if (!counts(name, estimates[index])) return [];
      const { value = 0, stdError = 0 } = estimates[index][name] ?? {};
      return [{ fingers, fingerWidth, value, stdError }];
    }),
  );
  return { points, rules: byName(names, (name) => fitRule(name, points[name])) };
}
