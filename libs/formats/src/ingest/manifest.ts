import { InputError, type Limits, quote, type Warning } from 'pinchoff/core';
import { type Statement, statementOf } from '../labels/statement.js';
import { type Row, textRows } from '../tables/rows.js';
import { sheetsOf } from '../tables/workbook.js';
import { needsCodePage, toUtf8 } from '../text/decode.js';
import { cleanName, isZip } from '../zip.js';

export interface Manifest {
  /** By the path within the upload. A row that cannot be read refuses its file. */
  rows: Map<string, Statement | InputError>;
  warnings: Warning[];
}

const FILE_COLUMN = /^#?\s*(file|file[ _]?name|path)$/i;

export function isManifest(file: string): boolean {
  return /(^|\/)manifest\.(csv|tsv|xlsx)$/i.test(file);
}

function fold(path: string): string {
  return path.normalize('NFKC').toLowerCase();
}

/** Finds the files of an upload by what a person would type. */
export class FileIndex {
  private readonly exact: Set<string>;
  private readonly byEnding = new Map<string, string[]>();

  constructor(files: readonly string[]) {
    this.exact = new Set(files);
    for (const file of files) {
      const base = fold(file.slice(file.lastIndexOf('/') + 1));
      if (!this.byEnding.has(base)) this.byEnding.set(base, []);
      this.byEnding.get(base)?.push(file);
    }
  }

  /** The file at that path from the folder; failing that, those below it whose path ends so. */
  find(folder: string, written: string): string[] {
    const path = cleanName(written);
    if (this.exact.has(folder + path)) return [folder + path];
    const lower = fold(path);
    const below = (this.byEnding.get(lower.slice(lower.lastIndexOf('/') + 1)) ?? []).filter(
      (file) => file.startsWith(folder),
    );
    const same = below.filter((file) => fold(file.slice(folder.length)) === lower);
    if (same.length > 0) return same;
    return below.filter((file) => {
      const rest = fold(file.slice(folder.length));
      return rest.endsWith(`/${lower}`) || lower.endsWith(`/${rest}`);
    });
  }
}

export async function readManifest(
  file: string,
  bytes: Uint8Array,
  index: FileIndex,
  limits: Limits,
): Promise<Manifest> {
  const all = isZip(bytes)
    ? (await sheetsOf(bytes, limits)).flatMap(({ rows }) => rows)
    : textRows(toUtf8(bytes), limits);
  const start = all.findIndex(({ cells }) => cells.some((cell) => FILE_COLUMN.test(cell)));
  if (start < 0)
    throw new InputError('expected a header with a "file" column', { line: all.at(0)?.line ?? 1 });
  const header = all[start].cells.map((cell) => (FILE_COLUMN.test(cell) ? 'file' : cell));
  const twice = header.find(
    (name, k) => name && header.slice(0, k).some((n) => n.toLowerCase() === name.toLowerCase()),
  );
  if (twice)
    throw new InputError(`the column ${quote(twice)} is there twice`, { line: all[start].line });
  const folder = file.slice(0, file.lastIndexOf('/') + 1);
  const manifest: Manifest = { rows: new Map(), warnings: [] };
  if (!isZip(bytes) && needsCodePage(bytes)) {
    const message =
      'it is not in UTF-8, and was read as Windows-1252: check the names with accents';
    manifest.warnings.push({ file, message });
  }
  for (const row of all.slice(start + 1)) {
    const written = row.cells.at(header.indexOf('file')) ?? '';
    const matches = index.find(folder, written);
    const warn = (message: string): number =>
      manifest.warnings.push({ file, line: row.line, message });
    if (matches.length === 1) {
      const [target] = matches;
      const said = readRow(header, row, file);
      const earlier = manifest.rows.get(target);
      const clash = earlier && JSON.stringify(earlier) !== JSON.stringify(said);
      manifest.rows.set(target, clash ? rowError(file, row, 'a second row says otherwise') : said);
    } else if (matches.length > 1)
      warn(`${quote(written)} could be any of ${matches.length} files: give its path`);
    else if (!row.cells[0].startsWith('#') && !FILE_COLUMN.test(written))
      warn(`there is no file ${quote(written)}`);
  }
  return manifest;
}

function readRow(header: string[], row: Row, manifest: string): Statement | InputError {
  if (row.cells.length > header.length) {
    return rowError(
      manifest,
      row,
      `expected ${header.length} cells, but found ${row.cells.length}`,
    );
  }
  const entries = row.cells.map((cell, k) => [header[k], cell] as const);
  try {
    return statementOf(Object.fromEntries(entries.filter(([name]) => name && name !== 'file')));
  } catch (error) {
    if (error instanceof InputError) return rowError(manifest, row, error.reason);
    throw error;
  }
}

function rowError(manifest: string, { line }: Row, reason: string): InputError {
  return new InputError(`its row in ${manifest} (line ${line}) cannot be used: ${reason}`);
}
