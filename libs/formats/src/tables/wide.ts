import { InputError, quote } from 'pinchoff/core';
import { groupBy } from 'pinchoff/numerics';
import { recognise } from '../columns/headings.js';
import { type Column, type Frame, selectRows } from '../frames/frame.js';
import type { Reading } from '../reading.js';
import { isNumeric } from './cells.js';
import { rowsWhere } from '../columns/rows.js';

const NUMBERED = /^(.+?)\s*\((\d+)\)$/;
/** The 'Vgs=-1.5V' of 'Id (mA) @ Vgs=-1.5V', 'Id(Vgs=-1.5)' or 'Id_Vg-1p5'. */
const SETTING =
  /(?<![a-z])(v[gdb]s?)(\s*\(m?v\))?\s*[=:_ ]?\s*(m?[-+−]?(?:\d+(?:[.,p]\d+)?|[.,]\d+))\s*(m?v(?![a-z]))?/gi;
/** 'Vds\Vgs': what runs down the rows, and what runs across. */
const CORNER = /^(v[gd]s?\s*(?:[[(]m?v[\])])?)\s*[\\/|]\s*(v[gd]s?\s*(?:[[(]m?v[\])])?)$/i;
const CURRENT_UNIT = /(?:[[(/]|\bin\s)\s*([numµμ]?A)(\s*\/\s*\w+)?\b/i;

/** One column of a wide table, and the curve that it belongs to. */
interface Placed {
  column: Column;
  /** Absent for a column that all curves share. */
  curve?: { id: string; variables: Frame['variables'] };
}

/** Whether a heading is one of those that only a wide table has. */
export function isWideHeading(heading: string): boolean {
  return CORNER.test(heading) || recognise(NUMBERED.exec(heading)?.[1] ?? '') !== undefined;
}

export function hasSetting(heading: string): boolean {
  return heading.search(SETTING) >= 0;
}

/** A table with a column, or a group of columns, for each curve becomes a frame for each curve. */
export function unpivot(frame: Frame, titles: readonly string[], reading: Reading): Frame[] {
  const current = (): string => {
    const match = CURRENT_UNIT.exec(titles.join(' '));
    if (match) return `Id (${match[1]}${match.at(2) ?? ''})`;
    reading.warn('the curves name no quantity or unit, and were read as Id in amperes', frame.line);
    return 'Id (A)';
  };
  const placed = frame.columns.some(({ name }) => isNumeric(name))
    ? byBareNumbers(frame, current, reading)
    : frame.columns.map((column) => byHeading(column, current));
  const shared = placed.filter(({ curve }) => !curve).map(({ column }) => column);
  const curves = groupBy(
    placed.filter(({ curve }) => curve),
    ({ curve }) => curve?.id,
  );
  if (curves.size === 0) return [frame];
  return [...curves.values()].flatMap((members) => {
    const own = members.map(({ column }) => column);
    const variables = { ...frame.variables, ...members[0].curve?.variables };
    // Curves may differ in length.
    const rows = rowsWhere(own[0].values.length, (row) =>
      own.some(({ values }) => !Number.isNaN(values[row])),
    );
    return rows.length > 0
      ? [selectRows({ ...frame, variables, columns: [...shared, ...own] }, rows)]
      : [];
  });
}

function byHeading(column: Column, current: () => string): Placed {
  const numbered = NUMBERED.exec(column.name);
  if (numbered && recognise(numbered[1])) {
    return { column: { ...column, name: numbered[1] }, curve: { id: numbered[2], variables: {} } };
  }
  if (!hasSetting(column.name)) return { column };
  const settings = [...column.name.matchAll(SETTING)]
    // 'Vd2' is a second supply, not a setting.
    .filter(([whole]) => !/^[a-z]+_?\d+$/i.test(whole) || whole !== column.name)
    .map((match) => {
      const volts = match[3].replace(/^m/i, '-').replace(/[p,]/i, '.');
      return [match[1] + (match.at(2) ?? ''), `${volts} ${match.at(4) ?? ''}`] as const;
    });
  if (settings.length === 0) return { column };
  const rest = column.name
    .replace(SETTING, ' ')
    .replace(/@|\bat\b|[[(][\s,;]*[\])]/gi, ' ')
    .replace(/^[\s_,;:]+|[\s_,;:]+$/g, '');
  const name = /^[[(]/.test(rest) ? `Id ${rest}` : rest || current();
  const variables = Object.fromEntries(settings);
  return { column: { ...column, name }, curve: { id: JSON.stringify(variables), variables } };
}

function byBareNumbers(
  { columns, line }: Frame,
  current: () => string,
  reading: Reading,
): Placed[] {
  const [first, ...others] = columns;
  const [, down = first.name, stated] = CORNER.exec(first.name) ?? ([] as (string | undefined)[]);
  const meaning = recognise(down)?.meaning;
  if (meaning !== 'vds' && meaning !== 'vgs') {
    throw new InputError(
      `the numbers in the header are ambiguous: expected Vds, Vgs or "Vds\\Vgs" before them, but found ${quote(first.name)}`,
      { line },
    );
  }
  const across = stated ?? (meaning === 'vds' ? 'Vgs' : 'Vds');
  reading.warn(`read ${down} down the rows, and ${across} across the header`, line);
  return [
    { column: { ...first, name: down } },
    ...others.map((column, index): Placed => {
      if (!isNumeric(column.name)) return { column };
      // A unit in the cells makes the title's needless.
      const name = column.unit === 'A' ? 'Id' : current();
      return {
        column: { ...column, name },
        curve: { id: String(index), variables: { [across]: column.name } },
      };
    }),
  ];
}
