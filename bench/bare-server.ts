// The peer of the pulls benchmark: Fastify alone, sending one file from memory.
import { readFileSync } from 'node:fs';
import Fastify from 'fastify';

const bytes = readFileSync(process.argv[2]);
const server = Fastify().get('/*', (_, reply) => reply.type('text/plain').send(bytes));
console.log(await server.listen({ host: '127.0.0.1', port: 0 }));
