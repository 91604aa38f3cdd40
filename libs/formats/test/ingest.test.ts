import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { DEFAULT_LIMITS, type Limits } from 'pinchoff/core';
import { inspection, measurementAt } from 'pinchoff/formats';
import { describe, expect, it, onTestFinished } from 'vitest';
import { measurementsAt } from '../../../test/support/measurements.js';
import { eventsOf, fet, type Files } from './support.js';

function zip(files: Files, level: 0 | 6 = 6): Buffer {
  const entries = Object.entries(files).map(
    ([name, content]) => [name, Buffer.from(content)] as const,
  );
  return Buffer.from(zipSync(Object.fromEntries(entries), { level }));
}

function folderOf(files: Files): string {
  const root = mkdtempSync(join(tmpdir(), 'pinchoff-test-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

async function outcomes(files: Files, limits: Partial<Limits> = {}) {
  const events = await eventsOf(files, { limits: { ...DEFAULT_LIMITS, ...limits } });
  return events.map(
    (event) =>
      `${event.file}: ${'reason' in event ? `${event.kind}, ${event.reason.message}` : event.kind}`,
  );
}

describe('an upload', () => {
  it('gives every file an event with its bytes, and keeps the good among the bad', async () => {
    const files = {
      'good.s2p': fet(),
      'bad.s2p': '# GHz S RI\n1 2 x',
      LICENSE: 'Version 2.0, January 2004\n1. Definitions\n2. Grant',
      'notes.csv': 'who,what\nme,probing',
      'photo.png': Uint8Array.from({ length: 256 }, (_, k) => k),
      '._good.s2p': 'resource fork',
      'empty.s2p': '',
    };
    const events = await eventsOf(files);
    expect(events.map(({ kind }) => kind).join()).toBe(
      'measurement,refused,skipped,skipped,skipped,skipped,refused',
    );
    expect(events[1]).toMatchObject({ reason: { file: 'bad.s2p', line: 2 } });
    Object.values(files).forEach((content, k) => {
      expect(events[k].bytes).toEqual(Buffer.from(content));
      expect(events[k].sha256).toBe(createHash('sha256').update(content).digest('hex'));
    });
  });

  it('reads folders and zips on disk, and keeps the same names apart', async () => {
    const inside = (device: string) => ({
      'manifest.csv': `file,device\na.s2p,${device}`,
      'sub/a.s2p': fet(),
    });
    const [first, second] = [folderOf(inside('one')), folderOf(inside('two'))];
    symlinkSync(first, join(first, 'sub', 'loop'));
    const archive = join(folderOf({ 'lot.zip': zip(inside('three')) }), 'lot.zip');
    expect((await measurementsAt(first)).map(({ file }) => file)).toEqual(['sub/a.s2p']);
    const all = await measurementsAt(first, second, archive);
    expect(all.map(({ labels }) => labels.device)).toEqual(['one', 'two', 'three']);
    expect(new Set(all.map(({ file }) => file)).size).toBe(3);
    await expect(measurementsAt(join(first, 'nothing'))).rejects.toThrow('no such file or folder');
  });

  it('inspects one file with the manifest beside it', async () => {
    const folder = folderOf({
      'manifest.csv': 'file,vds,id_ma\na.s2p,2,12',
      'a.s2p': '# GHz S RI\n2 1 2 3 4 5 6 7 8\n1 0.5 0.25 0 0.2',
      'b.s2p': '# GHz S RI\n1 x',
    });
    expect(inspection(await measurementAt(join(folder, 'a.s2p')))).toMatchObject({
      format: 'touchstone',
      tables: [],
      sweeps: [
        {
          bias: { vds: 2, id: 0.012 },
          frequency: [2e9],
          z0: [50, 50],
          s: [
            [
              [
                [1, 2],
                [5, 6],
              ],
              [
                [3, 4],
                [7, 8],
              ],
            ],
          ],
          noise: { frequency: [1e9], nfminDb: [0.5], gammaOpt: [[0.25, 0]], rn: [10] },
        },
      ],
    });
    await expect(measurementAt(join(folder, 'b.s2p'))).rejects.toThrow(
      'b.s2p, line 2: expected a number',
    );
  });
});

describe('a zip', () => {
  it('has no name that leads out of the upload', async () => {
    const names = ['../../a.s2p', '/tmp/b.s2p', 'C:\\c\\é.s2p', 'a.s2p'];
    const events = await eventsOf({
      'up.zip': zip(Object.fromEntries(names.map((name) => [name, fet()]))),
    });
    expect(events.map(({ file }) => file)).toEqual(['a.s2p', 'tmp/b.s2p', 'c/é.s2p', '2/a.s2p']);
  });

  it('is refused at a limit before anything is unpacked', async () => {
    const files = { 'up.zip': zip({ 'a.s2p': fet(), 'b.s2p': new Uint8Array(1e6) }) };
    await expect(outcomes(files, { uploadBytes: 1e5 })).rejects.toThrow(
      'up.zip: over the limit of 100,000 bytes in one upload',
    );
    await expect(outcomes(files, { uploadFiles: 1 })).rejects.toThrow('PINCHOFF_MAX_UPLOAD_FILES');
    expect(await outcomes(files, { fileBytes: 1e5 })).toEqual([
      'a.s2p: measurement',
      'b.s2p: refused, over the limit of 100,000 bytes in one file (PINCHOFF_MAX_FILE_BYTES)',
    ]);
  });

  it('cannot unpack to more than it declares', async () => {
    const lying = zip({ 'a.s2p': new Uint8Array(1e6) });
    lying.writeUInt32LE(10, lying.indexOf('PK\x01\x02') + 24);
    expect(await outcomes({ 'up.zip': lying })).toEqual([
      expect.stringContaining('refused, it cannot be unzipped: too many bytes'),
    ]);
  });

  it('is refused by name when damaged or nested', async () => {
    const flipped = zip({ 'a.s2p': fet() }, 0);
    flipped[flipped.indexOf('R 50') + 2]++;
    expect(
      await outcomes({
        'a.zip': flipped,
        'b.zip': flipped.subarray(0, 99),
        'c.zip': zip({ 'd.zip': flipped }),
      }),
    ).toEqual([
      'a/a.s2p: refused, it is damaged: its checksum is wrong',
      expect.stringContaining('b.zip: refused, the zip is damaged'),
      expect.stringContaining('c/d.zip: refused, a zip inside a zip'),
    ]);
  });
});
