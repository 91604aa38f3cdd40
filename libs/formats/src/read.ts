import { checkLimit, DEFAULT_LIMITS, InputError, type Limits } from 'pinchoff/core';
import { readCiti } from './citi/read.js';
import type { Contents } from './contents.js';
import { readMdif } from './mdif/read.js';
import { readMdm } from './mdm/read.js';
import { NotAMeasurementError, type ReadHints, Reading } from './reading.js';
import { readTable } from './tables/read.js';
import { textRows } from './tables/rows.js';
import { readWorkbook } from './tables/workbook.js';
import { isBinary, toUtf8 } from './text/decode.js';
import { Lines } from './text/lines.js';
import { readTouchstone } from './touchstone/read.js';
import { isZip } from './zip.js';

type TextReader = (text: Buffer, reading: Reading) => Contents;

const TOUCHSTONE_NAME = /\.([syzhg]\d+p|snp)$/i;
const TABLE_NAME = /\.(csv|tsv)$/i;
const MEASUREMENT_NAME = /\.([syzhg]\d+p|snp|mdm|mdf|mdif|ci?ti?|xlsx?)$/i;
const DOCUMENT_NAME = /\.(md|rst|html?|xml|json|ya?ml|pdf|svg|log|py|m|lib|cir|va)$/i;
const OPTION_WORD = /^([kmgt]?hz|[syzhg]|ri|ma|db|r)$/i;
const SNIFFED_LINES = 2000;

/**
 * Reads one file, going by its content. Throws an `InputError` that names the file, and the line
 * where there is one; a `NotAMeasurementError` if the file is something else altogether.
 */
export async function readContents(
  name: string,
  bytes: Uint8Array,
  limits: Limits = DEFAULT_LIMITS,
  hints: ReadHints = {},
): Promise<Contents> {
  const reading = new Reading(name, limits, hints);
  try {
    checkLimit(limits, 'fileBytes', bytes.length);
    const contents = isZip(bytes) ? await readWorkbook(bytes, reading) : readText(bytes, reading);
    return { ...contents, warnings: contents.warnings.map((found) => ({ file: name, ...found })) };
  } catch (error) {
    if (error instanceof NotAMeasurementError && !MEASUREMENT_NAME.test(name)) {
      throw new NotAMeasurementError(error.reason, { file: name });
    }
    throw error instanceof InputError ? error.inFile(name) : error;
  }
}

function readText(bytes: Uint8Array, reading: Reading): Contents {
  const text = toUtf8(bytes);
  const named = TABLE_NAME.test(reading.name);
  if (/\.xls$/i.test(reading.name) && isBinary(text)) {
    throw new InputError('the old binary Excel format is not read: save the file as xlsx or CSV');
  }
  if (isBinary(text) || !new Lines(text).next()) {
    const reason = isBinary(text) ? 'it is not text' : 'it is empty';
    throw new (named ? InputError : NotAMeasurementError)(`not a measurement: ${reason}`);
  }
  const reader = sniff(text) ?? (TOUCHSTONE_NAME.test(reading.name) ? readTouchstone : undefined);
  if (reader) return reader(text, reading);
  return named ? readDelimited(text, reading) : readUnknown(text, reading);
}

function readDelimited(text: Buffer, reading: Reading): Contents {
  return readTable(textRows(text, reading.limits), reading);
}

/** Text under any other name is a table only if rows of numbers make up a good part of it. */
function readUnknown(text: Buffer, reading: Reading): Contents {
  if (DOCUMENT_NAME.test(reading.name) || !looksLikeTable(text)) {
    throw new NotAMeasurementError('not a measurement: its format is none of those that are read', {
      line: 1,
    });
  }
  return readDelimited(text, reading);
}

function looksLikeTable(text: Buffer): boolean {
  const lines = text.toString('utf8', 0, 1 << 18).split(/[\r\n]+/);
  const numeric = lines.filter(
    (line) =>
      /^(DataValue|[-+\d.,;|"eE\s]+$)/.test(line) && /\d.*[\s,;|].*\d/.test(line.slice(0, 200)),
  );
  return numeric.length >= Math.max(2, lines.length / 10);
}

/** The format that the first lines announce, if they announce one. */
function sniff(text: Buffer): TextReader | undefined {
  const lines = new Lines(text);
  for (let seen = 0; seen < SNIFFED_LINES && lines.next();) {
    if (lines.isComment) continue;
    seen++;
    const code = lines.code();
    if (/^CITIFILE\b/i.test(code)) return readCiti;
    if (/^BEGIN_(HEADER|DB)$/i.test(code)) return readMdm;
    if (/^BEGIN CH\d+_DATA/i.test(code)) return readDelimited;
    if (/^(VAR\s.*=|BEGIN(\s+\S+)?$)/i.test(code)) return readMdif;
    if (/^\[Version\]/i.test(code) || (seen === 1 && isOptionLine(code))) return readTouchstone;
    if (!/^(#|REM\b|COMMENT\b)/i.test(code)) break;
  }
  return undefined;
}

function isOptionLine(code: string): boolean {
  const words = code.slice(1).split(/\s+/).filter(Boolean);
  const known = words.filter((word) => OPTION_WORD.test(word));
  const numbers = words.filter((word) => /^\(?\d/.test(word));
  return (
    code.startsWith('#') && known.length >= 2 && known.length + numbers.length === words.length
  );
}
