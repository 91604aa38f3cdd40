import type { Bias, BiasName } from 'pinchoff/rf';
import { conversion } from '../columns/units.js';
import type { Labels, Role } from '../measurement.js';
import { shift } from '../text/numbers.js';
import type { Statement } from './statement.js';

const START = '(?<![a-z0-9])';
const END = '(?![a-z0-9])';
/** In a name, 'p' may stand for the decimal point. */
const NUMBER = String.raw`\d+(?:[.p,]\d+)?`;

const SIZE = new RegExp(
  String.raw`(?<![\d.,]|\dp)(\d{1,2})(?:x|×|fx?)(\d{1,3}(?:[.p]\d+)?)(?!\d)`,
  'i',
);
const WIDTH_AND_LENGTH = new RegExp(`${START}w(${NUMBER})u(\\d*)m?[_ -]?l${NUMBER}[un]\\d*`, 'i');
const BIAS = new RegExp(
  `(?:(?<![a-z])|(?<=\\d[mun]?[va]))([vi][gd])s?q?([_= ]*)(-|m|n|neg|minus|\\+|p)?_?(${NUMBER}|\\.\\d+)` +
    `(?:[_ ]?([mun]?[va])(?![a-uw-z]|v[gd]\\b)(\\d{0,3})|(m)${END})?`,
  'gi',
);

/** The first that matches stands. Each is tried on the name's words, joined by spaces. */
const SWEEP_ROLES: [Role, RegExp][] = [
  ['switch-terms', /\b(sw|switch) ?terms?\b|\bswitch\b|\bgamma [fr]\b/],
  ['input-network', /\binput ?(network|fixture)\b|\bleft ?fixture\b|\bfixture ?(left|in)\b/],
  ['output-network', /\boutput ?(network|fixture)\b|\bright ?fixture\b|\bfixture ?(right|out)\b/],
  ['hot', /\b(hot|biased)\b/],
  ['pinchoff', /\bpinch(ed)?( ?off)?\b|\bcut ?off\b/],
  ['forward', /\b(forward|fwd)\b/],
  ['other', /\b(mismatch(ed)?|expected|verif(y|ication)|attenuator|beatty)\b/],
  ['open', /\b(dummy|pad)?open\b(?! channel)/],
  ['short', /\b(dummy|pad)?short\b(?! (channel|gate|pulse))/],
  ['thru', /\b(thru|through)\b/],
  ['line', /\bline\b/],
  ['reflect', /\breflect\b/],
  ['load', /\b(load|match)\b(?! pull)/],
];

/** What a path says. The file's own name outranks its folders, and a near folder a far one. */
export function fromName(file: string): Statement {
  const parts = file.replace(/\.[a-z]\w{1,4}$/i, '').split('/');
  const statement: Statement = { labels: {}, bias: {}, extras: {}, doubts: {} };
  for (const part of parts) {
    Object.assign(statement.labels, sizeIn(part), sampleIn(part), temperatureIn(part));
    Object.assign(statement.bias, biasIn(inUsualSpelling(part), statement));
  }
  const folder = parts.at(-2) ?? '';
  // A folder called 'open' holds opens; one called 'gan-open-short' does not.
  const role =
    roleIn(parts.at(-1) ?? '') ?? (/^[a-z]+(-?off)?$/i.test(folder) ? roleIn(folder) : undefined);
  if (role) statement.labels.role = role;
  return statement;
}

export function wordsInName(name: string): string {
  const spaced = name.replace(/(?<=[a-z]{2})(?=[A-Z][a-z])/g, ' ').toLowerCase();
  return (spaced.match(/[a-z]+|\d+/g) ?? []).join(' ');
}

/** '4x50' is four fingers of 50 um; 'W10u0_L0u13' is a width and a length. */
export function sizeIn(name: string): Partial<Labels> {
  const size = SIZE.exec(name);
  if (size && Number(size[1]) > 0 && toNumber(size[2]) > 0) {
    const [fingers, width] = [Number(size[1]), toNumber(size[2])];
    return { device: `${fingers}x${width}`, fingers, fingerWidth: shift(width, -6) };
  }
  const mos = WIDTH_AND_LENGTH.exec(name);
  if (!mos) return {};
  const width = mos[2] ? Number(`${mos[1]}.${mos[2]}`) : toNumber(mos[1]);
  const fingers = Number(/(?<![a-z])nf_?([1-9]\d*)/i.exec(name)?.[1] ?? 1);
  return width > 0 ? { device: mos[0], fingers, fingerWidth: shift(width / fingers, -6) } : {};
}

function roleIn(name: string): Role | undefined {
  const words = wordsInName(name);
  const role = SWEEP_ROLES.find(([, pattern]) => pattern.test(words))?.[0];
  // 'fet_open_short_deembedded' is what was left when the dummies were taken away.
  const isResult = /de ?embedded|\bopen\b.*\bshort\b|\bshort\b.*\bopen\b/.test(words);
  return isResult && (role === 'open' || role === 'short') ? undefined : role;
}

function toNumber(text: string): number {
  return Number(text.replace(/[p,]/i, '.'));
}

const KEY = 'v[gd]s?q?';
const KEY_AFTER = new RegExp(`(-|(?<![a-z])m)?(${NUMBER})(m?)(${KEY})(?![a-z])`, 'gi');
/** Where what follows shows that the digits are decimals, and no serial number. */
const UNDERSCORE_POINT = new RegExp(
  `(?<=${KEY}[_= ]*(?:(?:-|m|n|neg|minus)0|[-+a-z]{0,5}\\d+(?=_\\d{1,3}(?:v(?![a-z])|[_ -]?${KEY}))))_(?=\\d{1,3}(?:v|${END}))`,
  'gi',
);

/** '-0.5Vgs_3Vds', 'Vg-0_5_Vd3' and a typeset minus all become the like of 'Vgs=-0.5V'. */
function inUsualSpelling(name: string): string {
  const plain = name.replace(/[\u2212\u2013]/g, '-').replace(UNDERSCORE_POINT, '.');
  const keys = plain.match(new RegExp(KEY, 'gi')) ?? [];
  const endsInNumber = new RegExp(`${KEY}[_= ]*[-+m]?${NUMBER}m?v?(?![a-z0-9.]|.*${KEY})`, 'i');
  if (plain.match(KEY_AFTER)?.length !== keys.length || endsInNumber.test(plain)) return plain;
  return plain.replace(KEY_AFTER, ' $4=$1$2$3V ');
}

function biasIn(name: string, { doubts = {} }: Statement): Bias {
  const bias: Bias = {};
  for (const match of name.matchAll(BIAS)) {
    const [, terminal, gap, sign = '', digits, written = '', fraction = '', milli = ''] = match;
    const isVoltage = /^v/i.test(terminal);
    const key = (isVoltage ? `${terminal}s` : terminal).toLowerCase() as BiasName;
    const unit = written || milli;
    // A bare current could be in any unit, and 'IdVg_2' is a serial number.
    if (
      unit === '' &&
      (!isVoltage || /i[dg]s?[_ -]?(vs[_ -]?)?$/i.test(name.slice(0, match.index)))
    )
      continue;
    const size = conversion(
      unit,
      isVoltage ? 'V' : 'A',
    )?.(toNumber(fraction ? `${digits}.${fraction}` : digits));
    if (size === undefined || Number.isNaN(size)) continue;
    const separates = sign === '-' && gap === '' && /-[vi][gd]s?-[\dm-]/i.test(name);
    if (separates && size > 0) {
      doubts[key] =
        `the hyphen before ${key} in the name is ambiguous, and was read as a minus sign`;
    }
    bias[key] = /^(-|m|n)/i.test(sign) && size > 0 ? -size : size;
  }
  const bare = Object.keys(bias).length === 0 ? bareGateVoltage(name) : undefined;
  return bare === undefined ? bias : { vgs: bare };
}

/** 'm2p92' is a gate voltage, and so is the one voltage in 'forward_950mV'. */
function bareGateVoltage(name: string): number | undefined {
  const negative = new RegExp(`${START}m(\\d+p\\d+)v?${END}`, 'i').exec(name);
  if (negative) return -toNumber(negative[1]);
  const voltage = new RegExp(`${START}(-?)(${NUMBER})(m?v)${END}`, 'i').exec(name);
  const role = roleIn(name);
  if (!voltage || (role !== 'forward' && role !== 'pinchoff')) return undefined;
  const size = conversion(voltage[3], 'V')?.(toNumber(voltage[2])) ?? 0;
  return role === 'pinchoff' && name.includes(`-${voltage[2]}`) ? -size : size;
}

function temperatureIn(name: string): Partial<Labels> {
  const pattern = `(?<![a-z0-9.])(?:t|temp)?[_=]?((?<![a-z0-9])-|m)?(${NUMBER})[_ ]?(k|°?c|deg_?c)${END}`;
  const match = new RegExp(pattern, 'i').exec(name);
  if (!match) return {};
  const [, sign, digits, unit] = match;
  const kelvin = conversion(unit.replace('_', ''), 'K')?.((sign ? -1 : 1) * toNumber(digits)) ?? 0;
  // '1k' is a resistor or a frequency, and '3C' a site on a wafer.
  const plausible = /k/i.test(unit)
    ? unit === 'K' && kelvin >= 4
    : digits.length > 1 || digits === '0';
  return plausible && kelvin > 0 && kelvin < 900 ? { temperature: kelvin } : {};
}

function sampleIn(name: string): Partial<Labels> {
  const labels: Partial<Labels> = {};
  // A bracketed run of numbers is a test structure's place, as in '(8008_6_7_IDVD)'.
  const site =
    /\((\d+(?:_\d+){2,})/.exec(name) ??
    /(?<![a-z0-9])(x-?\d+_?y-?\d+|r\d+_?c\d+)(?![a-z0-9])/i.exec(name);
  if (site) labels.die = site[1];
  const keys = { lot: 'lot', wafer: '(?:wafer|wfr)', die: '(?:die|chip|site)' };
  for (const key of ['lot', 'wafer', 'die'] as const) {
    const value = String.raw`x-?\d+_?y-?\d+|r\d+_?c\d+|[a-z]{0,4}\d[a-z0-9.]*|(?<=[_ =#-])[a-z]|[A-Z](?<![s])`;
    const match = new RegExp(`(?<![a-z])${keys[key]}[_ =#-]?(${value})${END}`, 'i').exec(name);
    if (match && !SIZE.test(match[1]) && !/^die[dst]$/i.test(match[0])) labels[key] = match[1];
  }
  return labels;
}
