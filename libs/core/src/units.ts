const PREFIXES = ['a', 'f', 'p', 'n', 'u', 'm', '', 'k', 'M', 'G', 'T'];
const UNPREFIXED = new Set(['', '%', 'dB', 'dBm', 'deg', 'K']);

/** 2.55e-14 and 'F' give '25.5 fF'. */
export function engineering(value: number, unit: string, digits: number = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const thousands = Math.floor(Math.log10(Math.abs(rounded)) / 3);
  const index = thousands + PREFIXES.indexOf('');
  if (UNPREFIXED.has(unit) || !(index >= 0 && index < PREFIXES.length)) {
    return `${rounded} ${unit}`.trim();
  }
  return `${Number((rounded / 1000 ** thousands).toPrecision(digits))} ${PREFIXES[index]}${unit}`;
}

export function percent(ratio: number): string {
  return `${Number((100 * ratio).toPrecision(3))}%`;
}

/** 1 and 'bias', 'biases' give '1 bias'. */
export function count(amount: number, one: string, many: string = `${one}s`): string {
  return `${amount} ${amount === 1 ? one : many}`;
}
