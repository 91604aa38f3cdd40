// The stored form of parsed measurements, and of the inputs, outputs and checkpoints of tasks:
// "PNCH", the format's version and the length of a JSON text (32 bits each, little-endian), that
// text, and then the bytes of its typed arrays, each starting at a multiple of eight.

const PACKING_VERSION = 1;
const MAGIC = 'PNCH';
const PREAMBLE = 12;
const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };

type ArrayName = keyof typeof ARRAYS;
/** What JSON cannot hold is written as `{"$": tagged}`. */
type Tagged =
  | ['array', ArrayName, offset: number, bytes: number]
  | ['number', string]
  | ['object', [string, unknown][]];

const aligned = (offset: number): number => 8 * Math.ceil(offset / 8);

/** The pieces to write in turn. They share the value's memory, so nothing is held twice. */
export function pack(value: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const tag = (item: unknown): Tagged | undefined => {
    if (typeof item === 'number') {
      if (Object.is(item, -0)) return ['number', '-0'];
      return Number.isFinite(item) ? undefined : ['number', String(item)];
    }
    if (typeof item !== 'object' || item === null || Array.isArray(item)) return undefined;
    const name = (Object.keys(ARRAYS) as ArrayName[]).find((key) => item instanceof ARRAYS[key]);
    if (name) {
      const { buffer, byteOffset, byteLength } = item as Uint8Array;
      const tagged: Tagged = ['array', name, offset, byteLength];
      arrays.push(new Uint8Array(buffer, byteOffset, byteLength));
      if (byteLength % 8) arrays.push(new Uint8Array(aligned(byteLength) - byteLength));
      offset += aligned(byteLength);
      return tagged;
    }
    if (![Object.prototype, null].includes(Object.getPrototypeOf(item) as object | null)) {
      throw new TypeError(`a ${item.constructor.name} is not plain data`);
    }
    return Object.hasOwn(item, '$') ? ['object', Object.entries(item)] : undefined;
  };
  // The holder still has the original where `toJSON` has replaced it, as it does a Buffer.
  const text = JSON.stringify({ value }, function (this: Record<string, unknown>, key) {
    const tagged = tag(this[key]);
    return tagged ? { $: tagged } : this[key];
  });
  const length = Buffer.byteLength(text);
  const head = Buffer.alloc(aligned(PREAMBLE + length));
  head.write(MAGIC);
  head.writeUInt32LE(PACKING_VERSION, 4);
  head.writeUInt32LE(length, 8);
  head.write(text, PREAMBLE);
  return [head, ...arrays];
}

export function unpack(bytes: Buffer): unknown {
  if (bytes.toString('latin1', 0, 4) !== MAGIC || bytes.readUInt32LE(4) !== PACKING_VERSION) {
    throw new RangeError(`the data are not in packed format ${PACKING_VERSION}`);
  }
  const end = PREAMBLE + bytes.readUInt32LE(8);
  const untag = (tagged: Tagged): unknown => {
    if (tagged[0] === 'number') return Number(tagged[1]);
    if (tagged[0] === 'object') return Object.fromEntries(tagged[1]);
    const [, name, offset, size] = tagged;
    const start = aligned(end) + offset;
    if (start + size > bytes.length) throw new RangeError('the packed data are cut short');
    return new ARRAYS[name](new Uint8Array(bytes.subarray(start, start + size)).buffer);
  };
  const { value } = JSON.parse(bytes.toString('utf8', PREAMBLE, end), (_, item: unknown) =>
    typeof item === 'object' && item !== null && '$' in item ? untag(item.$ as Tagged) : item,
  ) as { value: unknown };
  return value;
}
