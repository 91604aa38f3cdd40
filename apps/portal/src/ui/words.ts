import { engineering } from 'pinchoff/core';
import { describeErrors } from 'pinchoff/methods';

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** As `engineering`, with the symbols that a screen can show. */
export function quantity(value: number | undefined, unit: string, digits?: number): string {
  if (value === undefined || !Number.isFinite(value)) return '–';
  // A prefix on 1/V or A^2/Hz would be misread.
  if (/^1\/|^\w+\^/.test(unit))
    return `${quantity(value, '', digits)} ${unit.replace(/^1/, '').replace('^2', '²').replace('^3', '³')}`;
  const size = Math.abs(value);
  if (unit === '' && size !== 0 && (size < 1e-4 || size >= 1e6)) {
    return value.toExponential((digits ?? 4) - 1).replace(/\.?0+e/, 'e');
  }
  return engineering(value, unit, digits)
    .replace(/ u(?=.)/, ' µ')
    .replace('ohm', 'Ω')
    .replace(' deg', '°');
}

export function fileSize(bytes: number): string {
  return engineering(bytes, 'B', 3);
}

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function when(iso: string | null | undefined, absent: string = '–'): string {
  return iso ? TIME.format(new Date(iso)) : absent;
}

/** Ids start with the time, so it is their ends that differ. */
export function shortId(id: string): string {
  return id.slice(-6);
}

/** The end of the day that a date field names, where the user is. */
export function endOfDay(date: string): string | undefined {
  return date ? new Date(`${date}T23:59:59`).toISOString() : undefined;
}

/** The database keeps no order among them. */
export function errorsText(errors: Record<string, number>): string {
  const sorted = Object.entries(errors).sort(([a], [b]) => a.localeCompare(b));
  return describeErrors(Object.fromEntries(sorted));
}
