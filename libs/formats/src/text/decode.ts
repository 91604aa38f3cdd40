import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

const SAMPLE_BYTES = 4096;

/** The text as UTF-8 without a byte-order mark. Text that is that already is not copied. */
export function toUtf8(bytes: Uint8Array): Buffer {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const wide = wideEncoding(buffer);
  const text = withoutMark(wide ? Buffer.from(iconv.decode(buffer, wide)) : mendUtf8(buffer));
  // DOS programs end a file with Ctrl-Z.
  return text.at(-1) === 0x1a ? text.subarray(0, -1) : text;
}

/** Whether the text has bytes whose meaning depends on a code page. */
export function needsCodePage(bytes: Uint8Array): boolean {
  return !isUtf8(bytes) && !wideEncoding(Buffer.from(bytes.subarray(0, SAMPLE_BYTES)));
}

/** A stray control character does not make a file binary. */
export function isBinary(text: Buffer): boolean {
  const sample = text.subarray(0, SAMPLE_BYTES);
  const controls = sample.filter((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x1a));
  return controls.length > 2 + sample.length / 100;
}

/** Files edited on two systems mix encodings, so each run of bytes is judged on its own. */
function mendUtf8(buffer: Buffer): Buffer {
  if (isUtf8(buffer)) return buffer;
  const mended = buffer.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const bytes = Buffer.from(run, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, 'windows-1252');
  });
  return Buffer.from(mended);
}

function withoutMark(text: Buffer): Buffer {
  let start = 0;
  while (text[start] === 0xef && text[start + 1] === 0xbb && text[start + 2] === 0xbf) start += 3;
  return text.subarray(start);
}

function wideEncoding(buffer: Buffer): string | undefined {
  const mark = buffer.toString('hex', 0, 4);
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  const sample = buffer.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 2 / sample.length : 0));
  if (zeros[1] > 0.8 && zeros[0] < 0.1) return 'utf-16le';
  if (zeros[0] > 0.8 && zeros[1] < 0.1) return 'utf-16be';
  return undefined;
}
