import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { checkLimit, InputError, LimitError, messageOf } from 'pinchoff/core';
import { type Scratch, type Session, Settings, type StagedFile } from 'pinchoff/platform';
import { credentialsOf, Gatekeeper, SESSION_COOKIE } from '../gatekeeper.js';
import type { Exchange } from '../operation.js';

/** The HTTP side of an operation. */
@Injectable()
export class Exchanges implements BeforeApplicationShutdown {
  private readonly streams = new Set<AbortController>();

  constructor(
    private readonly gatekeeper: Gatekeeper,
    private readonly settings: Settings,
  ) {}

  of(request: FastifyRequest, reply: FastifyReply): Exchange {
    const key = request.headers['idempotency-key'];
    return {
      address: request.ip,
      idempotencyKey: typeof key === 'string' ? key : undefined,
      caller: () => this.gatekeeper.identify(credentialsOf(request)),
      signal: () => this.signalOf(reply),
      setCookie: (session) => this.setCookie(reply, session),
      receive: (scratch) => this.receive(request, scratch),
    };
  }

  /** An open stream would keep the server from closing. */
  beforeApplicationShutdown(): void {
    for (const stream of this.streams) stream.abort();
  }

  private signalOf(reply: FastifyReply): AbortSignal {
    const stream = new AbortController();
    this.streams.add(stream);
    reply.raw.once('close', () => {
      this.streams.delete(stream);
      stream.abort();
    });
    return stream.signal;
  }

  private setCookie(reply: FastifyReply, session: Session | undefined): void {
    const secure =
      reply.request.protocol === 'https' ||
      this.settings.env.PINCHOFF_PUBLIC_URL?.startsWith('https');
    const expires = session?.expiresAt ?? new Date(0);
    reply.header(
      'set-cookie',
      reply.server.serializeCookie(SESSION_COOKIE, session?.token ?? '', {
        path: '/',
        httpOnly: true,
        sameSite: 'strict',
        secure,
        expires,
      }),
    );
  }

  /** Straight to disk, so that an upload of any size costs little memory. */
  private async receive(request: FastifyRequest, scratch: Scratch): Promise<StagedFile[]> {
    const { limits } = this.settings;
    if (!request.isMultipart()) throw new InputError('send the files as multipart/form-data');
    const files: StagedFile[] = [];
    let bytes = 0;
    async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        checkLimit(limits, 'uploadBytes', (bytes += chunk.length));
        yield chunk;
      }
    }
    const parts = request.parts({
      preservePath: true,
      limits: { fileSize: Infinity, parts: Infinity, fields: 100 },
    });
    try {
      for await (const part of parts) {
        if (part.type !== 'file') continue;
        checkLimit(limits, 'uploadFiles', files.length + 1);
        files.push({
          name: part.filename || 'unnamed',
          ...(await scratch.receive(counted(part.file))),
        });
      }
    } catch (error) {
      if (error instanceof LimitError || (error instanceof Error && 'syscall' in error))
        throw error;
      throw new InputError(`the upload is broken or was cut short: ${messageOf(error)}`);
    }
    return files;
  }
}
