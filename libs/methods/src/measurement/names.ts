import { fileStem, InputError, quote, uniqueNamer } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { groupBy } from 'pinchoff/numerics';

export function baseName(file: string): string {
  return file.slice(file.lastIndexOf('/') + 1);
}

export function folderOf(file: string): string {
  return file.slice(0, file.lastIndexOf('/') + 1);
}

export function stemOf(file: string): string {
  return baseName(file).replace(/\.[a-z][a-z\d]*$/i, '');
}

/** Whether one of a pattern's alternatives is a whole word of a name; digits end a word too. */
export function hasWord(name: string, words: string): boolean {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return new RegExp(`(?<![a-z])(?:${words})(?![a-z])`, 'i').test(spaced);
}

/** A cell of the manifest's row for a file, unless it is empty. */
export function extra({ extras }: Measurement, column: string): string | undefined {
  return (Object.hasOwn(extras, column) && extras[column].trim()) || undefined;
}

export function numericExtra(measurement: Measurement, column: string): number | undefined {
  const text = extra(measurement, column);
  if (text === undefined) return undefined;
  const value = Number(text.replace(',', '.'));
  if (Number.isFinite(value)) return value;
  throw new InputError(`the manifest's ${column} is ${quote(text)}, not a number`, {
    file: measurement.file,
  });
}

/**
 * Stems for the files that are made from some inputs: each input's own, as far as a file system
 * can hold it. Inputs that share one are told apart by their folders.
 */
export function outputStems(
  files: readonly string[],
  reserved: readonly string[] = [],
): Map<string, string> {
  const unique = uniqueNamer();
  reserved.forEach(unique);
  const safe = (file: string): string =>
    Array.from(
      stemOf(file)
        .replace(/[\p{C}<>:"\\|?*]+/gu, '_')
        .replace(/^[.\s]+/, ''),
    )
      .slice(0, 200)
      .join('') || 'unnamed';
  const sharing = groupBy(files, (file) => safe(file).toLowerCase());
  return new Map(
    files.map((file) => {
      const shared = (sharing.get(safe(file).toLowerCase()) ?? []).some(
        (other) => folderOf(other) !== folderOf(file),
      );
      const folder = folderOf(file).slice(0, -1);
      return [file, unique(shared && folder ? `${fileStem(folder)}_${safe(file)}` : safe(file))];
    }),
  );
}
