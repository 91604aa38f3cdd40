import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Simulator, Vectors } from 'pinchoff/cards';
import { complex } from 'pinchoff/numerics';

/** The ngspice on the PATH, as a check on the embedded one. Gives the first plot's vectors. */
export const systemNgspice: Simulator = async (netlist) => {
  const folder = await mkdtemp(join(tmpdir(), 'pinchoff-ngspice-'));
  try {
    await writeFile(join(folder, 'bench.cir'), `test bench\n${netlist}`);
    await promisify(execFile)('ngspice', ['-b', '-n', '-r', 'out.raw', 'bench.cir'], {
      cwd: folder,
      maxBuffer: 2 ** 28,
    });
    return readRaw(await readFile(join(folder, 'out.raw')));
  } finally {
    await rm(folder, { recursive: true });
  }
};

function readRaw(raw: Buffer): Vectors {
  const start = raw.indexOf('Binary:\n') + 'Binary:\n'.length;
  const header = raw.toString('latin1', 0, start);
  const names = Array.from(header.matchAll(/^\t\d+\t(\S+)/gm), ([, name]) => name.toLowerCase());
  const points = Number(/No\. Points:\s*(\d+)/.exec(header)?.[1]);
  const width = /Flags:.*complex/.test(header) ? 16 : 8;
  return new Map(
    names.map((name, column) => [
      name,
      Array.from({ length: points }, (_, point) => {
        const at = start + width * (point * names.length + column);
        return complex(raw.readDoubleLE(at), width === 16 ? raw.readDoubleLE(at + 8) : 0);
      }),
    ]),
  );
}
