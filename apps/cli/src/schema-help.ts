import type { z } from 'zod';

export type Schema = z.core.JSONSchema.BaseSchema;

/** Two lines for each option of a JSON Schema, nested ones under their dotted paths. */
export function describeOptions({ properties = {} }: Schema, prefix: string = ''): string[] {
  return Object.entries(properties as Record<string, Schema>).flatMap(([key, option]) => {
    const fallback =
      option.default === undefined || option.properties
        ? ''
        : ` (default: ${JSON.stringify(option.default)})`;
    const head = [
      `  ${prefix}${key}=${valuesOf(option)}${fallback}`,
      ...(option.description ? [`      ${option.description}`] : []),
    ];
    return [...head, ...describeOptions(option, `${prefix}${key}.`)];
  });
}

function valuesOf(option: Schema): string {
  const choices = option.anyOf ?? option.oneOf;
  if (choices) return choices.map(valuesOf).join('|');
  if (option.enum ?? option.const !== undefined) return (option.enum ?? [option.const]).join('|');
  if (option.type === 'array' && typeof option.items === 'object')
    return `${valuesOf(option.items as Schema)},...`;
  return option.type === 'boolean'
    ? 'true|false'
    : [option.type ?? 'value'].flat().join('|').toUpperCase();
}
