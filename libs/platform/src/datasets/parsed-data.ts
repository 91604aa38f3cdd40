import { open } from 'node:fs/promises';
import type { Transaction } from '../database/database.js';
import type { Scratch, Staged } from '../storage/scratch.js';

const CHUNK_BYTES = 2 ** 20;
const CHUNKS_A_QUERY = 8;

export interface ParsedFile {
  fileId: string;
  parsed: Staged;
}

/** Small files share a query, and large ones take many: memory stays flat. */
export async function storeParsed(
  db: Transaction,
  organisationId: string,
  files: readonly ParsedFile[],
): Promise<void> {
  let batch: {
    organisationId: string;
    fileId: string;
    position: number;
    bytes: Buffer<ArrayBuffer>;
  }[] = [];
  let batchBytes = 0;
  for (const { fileId, parsed } of files) {
    const handle = await open(parsed.path);
    try {
      for (let position = 0; position * CHUNK_BYTES < parsed.size; position++) {
        const bytes = Buffer.alloc(Math.min(CHUNK_BYTES, parsed.size - position * CHUNK_BYTES));
        await handle.read(bytes, 0, bytes.length, position * CHUNK_BYTES);
        batch.push({ organisationId, fileId, position, bytes });
        batchBytes += bytes.length;
        if (batchBytes < CHUNK_BYTES) continue;
        await db.dataChunk.createMany({ data: batch });
        [batch, batchBytes] = [[], 0];
      }
    } finally {
      await handle.close();
    }
  }
  await db.dataChunk.createMany({ data: batch });
}

export function stageParsed(db: Transaction, fileId: string, scratch: Scratch): Promise<Staged> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let from = 0; ; from += CHUNKS_A_QUERY) {
      const rows = await db.dataChunk.findMany({
        where: { fileId, position: { gte: from, lt: from + CHUNKS_A_QUERY } },
        orderBy: { position: 'asc' },
      });
      yield* rows.map(({ bytes }) => bytes);
      if (rows.length < CHUNKS_A_QUERY) return;
    }
  }
  return scratch.receive(chunks());
}
