import { optionsFromText } from 'pinchoff/methods';

export type Schema = Parameters<typeof optionsFromText>[0];

/** One option of a method, or one part of an option that is an object. */
export interface OptionField {
  /** Dotted, as on the command line. */
  path: string;
  description: string;
  /** The default, as text. */
  usual: string;
  /** Every value that it can take, if they are few. */
  choices?: string[];
  /** Whether it takes `name=value` pairs. */
  pairs: boolean;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function choicesOf(schema: Schema): string[] | undefined {
  const alternatives = (schema.anyOf ?? schema.oneOf)?.map(choicesOf);
  if (alternatives)
    return alternatives.every((one) => one !== undefined) ? alternatives.flat() : undefined;
  if (schema.type === 'boolean') return ['true', 'false'];
  return (schema.const === undefined ? schema.enum : [schema.const])?.map(String);
}

export function fieldsOf(
  { properties = {} }: Schema,
  within: string = '',
  defaults?: unknown,
): OptionField[] {
  return Object.entries(properties).flatMap(([name, schema]) => {
    if (typeof schema === 'boolean') return [];
    const [path, usual] = [within + name, schema.default ?? valueAt(defaults, name)];
    if (schema.properties) return fieldsOf(schema, `${path}.`, usual);
    const pairs = schema.type === 'object';
    const listed = isObject(schema.items) && choicesOf(schema.items);
    const form = pairs
      ? ' Give name=value pairs, with semicolons between.'
      : listed
        ? ` Any of ${listed.join(', ')}.`
        : '';
    return [
      {
        path,
        pairs,
        description: (schema.description ?? '') + form,
        usual: textOf(usual, pairs),
        choices: choicesOf(schema),
      },
    ];
  });
}

export function valueAt(options: unknown, path: string): unknown {
  return path
    .split('.')
    .reduce((holder, key) => (isObject(holder) ? holder[key] : undefined), options);
}

/** A value as one would type it. */
export function textOf(value: unknown, pairs: boolean): string {
  if (value === undefined) return '';
  if (typeof value === 'string') return value;
  if (pairs && isObject(value)) {
    return Object.entries(value)
      .map(([name, each]) => `${name}=${textOf(each, false)}`)
      .join('; ');
  }
  const plain =
    Array.isArray(value) &&
    value.length > 1 &&
    value.every((item) => typeof item !== 'object' && !String(item).includes(','));
  return plain ? value.join(', ') : JSON.stringify(value);
}

/** The options that a form's texts stand for. They are read as `--set` reads them. */
export function optionsOf(
  schema: Schema,
  textAt: (path: string) => string,
): Record<string, unknown> {
  const settings = fieldsOf(schema).flatMap(({ path, pairs }) => {
    const text = textAt(path).trim();
    if (text === '') return [];
    if (!pairs || text.startsWith('{')) return [`${path}=${text}`];
    return text
      .split(';')
      .filter((pair) => pair.trim())
      .map((pair) => `${path}.${pair.trim().replace(`${path}.`, '')}`);
  });
  return optionsFromText(schema, settings);
}
