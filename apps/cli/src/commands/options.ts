import { Option } from 'commander';

export interface JsonFlag {
  json?: boolean;
}

export const jsonOption = (): Option => new Option('--json', 'print one JSON value');

export const repeated = (flags: string, description: string): Option =>
  new Option(flags, `${description}; may be repeated`).argParser(
    (value, earlier: string[] | undefined) => [...(earlier ?? []), value],
  );

export const setOption = (): Option =>
  repeated('--set <KEY=VALUE>', 'an option of the method (see "pinchoff methods")');
export const strictOption = (): Option =>
  new Option('--strict', 'fail if any file is refused, instead of going on without it');
export const labelOption = (): Option =>
  repeated(
    '--label <FILE:COLUMN=VALUE>',
    'correct what a file is taken to be, as a manifest would',
  );

/** Each command loads its code when it is called, so that every command starts quickly. */
export function lazily<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => Promise<void> | void>,
): (...args: Args) => Promise<void> {
  return async (...args) => (await load())(...args);
}
