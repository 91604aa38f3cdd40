import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadBucketCommand,
  NoSuchKey,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import type { Settings } from '../settings.js';
import type { ObjectStore } from './object-store.js';
import type { Staged } from './scratch.js';

// The SDK can retry a body that is in memory, but not a stream.
const LARGEST_BUFFERED = 4 * 2 ** 20;

export class S3Store implements ObjectStore {
  private readonly client: S3Client;

  constructor(
    private readonly bucket: string,
    env: Settings['env'],
  ) {
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
    this.client = new S3Client({
      region: env.AWS_REGION,
      endpoint: env.PINCHOFF_S3_ENDPOINT,
      forcePathStyle: env.PINCHOFF_S3_ENDPOINT !== undefined,
      // Without keys the SDK finds the role of the machine or task.
      credentials:
        accessKeyId && secretAccessKey
          ? { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN }
          : undefined,
      // Not every compatible store knows the newer checksums, and each read is hashed anyway.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      requestHandler: { connectionTimeout: 5000, socketTimeout: 60_000 },
    });
  }

  async put(key: string, { path, size }: Staged): Promise<void> {
    const send = (Body: Buffer | Readable, abortSignal?: AbortSignal): Promise<unknown> =>
      this.client.send(
        new PutObjectCommand({ Bucket: this.bucket, Key: key, Body, ContentLength: size }),
        { abortSignal },
      );
    if (size <= LARGEST_BUFFERED) {
      await send(await readFile(path));
      return;
    }
    // The SDK neither watches a stream for errors, nor closes one that it gives up on.
    const unreadable = new AbortController();
    const stream = createReadStream(path).on('error', (error) => unreadable.abort(error));
    await send(stream, unreadable.signal).finally(() => stream.destroy());
  }

  async get(key: string): Promise<Readable | undefined> {
    try {
      const { Body } = await this.client.send(
        new GetObjectCommand({ Bucket: this.bucket, Key: key }),
      );
      return Body as Readable;
    } catch (error) {
      if (error instanceof NoSuchKey) return undefined;
      throw error;
    }
  }

  async remove(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand({ Bucket: this.bucket, Key: key }));
  }

  async check(): Promise<void> {
    await this.client.send(new HeadBucketCommand({ Bucket: this.bucket }));
  }
}
