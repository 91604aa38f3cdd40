import { InputError, quote } from 'pinchoff/core';
import { z } from 'zod';
import type { Method } from './method.js';

type Schema = z.core.JSONSchema.BaseSchema;

const PREFIXES: Partial<Record<string, number>> = {
  f: -15,
  p: -12,
  n: -9,
  u: -6,
  m: -3,
  k: 3,
  M: 6,
  G: 9,
  T: 12,
};
const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d+)|([fpnumkMGT]))?$/;

/** The options as JSON Schema, for help texts, API references and forms. */
export function optionsSchema(method: Method): Schema {
  return z.toJSONSchema(method.options, { io: 'input' });
}

/** Validates options, and fills in the defaults. */
export function parseOptions(method: Method, options: unknown): Record<string, unknown> {
  const parsed = method.options.safeParse(options);
  if (parsed.success) return parsed.data;
  const known = Object.keys(method.options.shape).join(', ') || 'none';
  const faults = parsed.error.issues.map((issue) =>
    issue.code === 'unrecognized_keys' && issue.path.length === 0
      ? `there is no option ${issue.keys.map(quote).join(', ')} (it has: ${known})`
      : `option ${issue.path.join('.')}: ${issue.message}`,
  );
  throw new InputError(`${method.name}: ${faults.join('; ')}`);
}

/**
 * Options from `KEY=VALUE` texts. A key may be a dotted path; a number may end in an SI prefix; a
 * list is split at commas; anything may be given as JSON.
 */
export function optionsFromText(
  schema: Schema,
  settings: readonly string[],
): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const setting of settings) {
    const equals = setting.indexOf('=');
    const path = setting.slice(0, equals).trim().split('.');
    if (equals < 1 || path.some((key) => key === '' || key in Object.prototype)) {
      throw new InputError(`${quote(setting)} is not of the form KEY=VALUE`);
    }
    let [holder, choices] = [options, alternatives(schema)];
    path.forEach((key, depth) => {
      choices = choices.flatMap((s) => alternatives(s.properties?.[key] ?? s.additionalProperties));
      if (depth === path.length - 1) holder[key] = typed(setting.slice(equals + 1).trim(), choices);
      else {
        if (typeof holder[key] !== 'object' || holder[key] === null) holder[key] = {};
        holder = holder[key] as Record<string, unknown>;
      }
    });
  }
  return options;
}

function alternatives(schema: unknown): Schema[] {
  if (Array.isArray(schema)) return schema.flatMap(alternatives);
  if (typeof schema !== 'object' || schema === null) return [];
  const { anyOf, oneOf } = schema as Schema;
  return (anyOf ?? oneOf)?.flatMap(alternatives) ?? [schema as Schema];
}

function typed(text: string, choices: readonly Schema[]): unknown {
  const may = (...types: string[]): boolean =>
    choices.some(({ type }) => [type].flat().some((one) => one && types.includes(one)));
  const number = QUANTITY.exec(text);
  if (number && may('number', 'integer')) {
    return Number(`${number[1]}e${number.at(2) ?? PREFIXES[number[3]] ?? 0}`);
  }
  if (may('boolean') && /^(true|false)$/.test(text)) return text === 'true';
  if (may('object', 'array') && /^[[{]/.test(text)) {
    try {
      return JSON.parse(text);
    } catch {
      throw new InputError(`${quote(text)} is not valid JSON`);
    }
  }
  if (may('array') && (text.includes(',') || !may('string'))) {
    const items = choices.flatMap((s) => alternatives([s.items, s.prefixItems]));
    return text === '' ? [] : text.split(',').map((item) => typed(item.trim(), items));
  }
  return text;
}
