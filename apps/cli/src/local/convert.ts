import { dirname, extname, posix, resolve } from 'node:path';
import { fileStem, InputError, limitsFrom, uniqueNamer } from 'pinchoff/core';
import {
  type ConversionFormat,
  convert,
  type ConvertedFile,
  type Measurement,
  sourcesAt,
} from 'pinchoff/formats';
import type { JsonFlag } from '../commands/options.js';
import { inside, save } from '../files.js';
import { print, warn } from '../terminal.js';
import { checkNoneRefused, checkSomethingRead, readAll } from './read.js';

interface ConvertFlags extends JsonFlag {
  out: string;
  to?: ConversionFormat;
  label?: string[];
}

const SUFFIXES: Record<ConversionFormat, RegExp> = {
  touchstone: /\.(s\d+p|ts)$/i,
  mdif: /\.mdi?f$/i,
  csv: /\.csv$/i,
};

export async function convertFiles(paths: string[], flags: ConvertFlags): Promise<void> {
  const { out } = flags;
  const named = (Object.keys(SUFFIXES) as ConversionFormat[]).find((one) =>
    SUFFIXES[one].test(out),
  );
  const format = flags.to ?? named;
  if (!format) throw new InputError('say which format with --to touchstone, mdif or csv');
  const sources = await sourcesAt(paths);
  const read = await readAll(sources, limitsFrom(process.env), flags.label);
  checkSomethingRead(read);
  warn([
    ...read.remarks,
    ...read.measurements.flatMap(({ file, warnings }) => warnings.map((one) => ({ file, ...one }))),
  ]);

  const files = converted(read.measurements, format);
  if (named) checkFitsOneFile(files, out);
  const targets = files.map(({ name }) => (named ? out : inside(out, name)));
  const overwritten = targets.find((target) =>
    sources.some((source) => 'path' in source && source.path === resolve(target)),
  );
  if (overwritten)
    throw new InputError(`that would overwrite ${overwritten}; choose another --out`);
  for (const [index, { text }] of files.entries()) await save(targets[index], text);
  print({ files: targets }, flags, targets.join('\n'));
  checkNoneRefused(read);
}

/** Among several files, one that Touchstone cannot hold goes as CSV. Folders are kept. */
function converted(
  measurements: readonly Measurement[],
  format: ConversionFormat,
): ConvertedFile[] {
  const unique = uniqueNamer();
  return measurements.flatMap((measurement) => {
    const tablesOnly =
      measurements.length > 1 && format === 'touchstone' && measurement.sweeps.length === 0;
    const folders = dirname(measurement.file)
      .split('/')
      .filter((part) => part !== '.')
      .map(fileStem);
    return convert(measurement, tablesOnly ? 'csv' : format).map(({ name, text }) => {
      const { name: stem, ext } = posix.parse(name);
      return { name: unique([...folders, stem].join('/')) + ext, text };
    });
  });
}

function checkFitsOneFile(files: readonly ConvertedFile[], out: string): void {
  if (files.length > 1)
    throw new InputError(`that makes ${files.length} files; give a folder as --out, and --to`);
  const [made, asked] = [files[0].name, out].map((name) =>
    extname(name).toLowerCase().replace('.mdif', '.mdf'),
  );
  // A Touchstone file's name is all that tells a reader how many ports it has.
  if (made !== asked) throw new InputError(`${out} must end in ${made}`);
}
