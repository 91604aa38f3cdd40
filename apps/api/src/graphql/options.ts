import { unwrapResolverError } from '@apollo/server/errors';
import {
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { ApolloDriverConfig } from '@nestjs/apollo';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { InputError } from 'pinchoff/core';
import { Log, Settings } from 'pinchoff/platform';
import { Dispatcher } from '../dispatcher.js';
import { bearerCredentials, type Credentials, credentialsOf, Gatekeeper } from '../gatekeeper.js';
import type { Exchange } from '../operation.js';
import { problemOf } from '../problem.js';
import { Exchanges } from '../rest/exchanges.js';
import { sizeLimits } from './limits.js';
import { type Context, graphqlSchema } from './schema.js';

interface Connection {
  connectionParams?: { authorization?: unknown };
  extra: {
    socket: { once(event: 'close', listener: () => void): void };
    request: { socket: { remoteAddress?: string } };
  };
}

const MOST_TOKENS = 5000;

@Injectable()
export class GraphqlOptions {
  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly gatekeeper: Gatekeeper,
    private readonly exchanges: Exchanges,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  createGqlOptions(): Omit<ApolloDriverConfig, 'driver'> {
    return {
      schema: graphqlSchema(),
      graphiql: false,
      introspection: true,
      includeStacktraceInErrorResponses: false,
      parseOptions: { maxLexicalTokens: MOST_TOKENS },
      validationRules: [sizeLimits(this.settings.limits)],
      plugins: [
        ApolloServerPluginUsageReportingDisabled(),
        ApolloServerPluginSchemaReportingDisabled(),
      ],
      subscriptions: { 'graphql-ws': true },
      context: (source: FastifyRequest | Connection, reply: FastifyReply) =>
        'extra' in source
          ? this.overSocket(source)
          : this.contextOf(credentialsOf(source), this.exchanges.of(source, reply)),
      formatError: (formatted, error) => this.format(formatted, error),
    };
  }

  private contextOf(credentials: Credentials | undefined, exchange: Exchange): Context {
    return {
      dispatcher: this.dispatcher,
      exchange,
      admit: (access) => this.gatekeeper.admit(access, credentials),
      loaders: new Map(),
    };
  }

  /** Cookies do not count here: a page of any site can open a WebSocket. */
  private overSocket({ connectionParams, extra }: Connection): Context {
    const credentials = bearerCredentials(connectionParams?.authorization);
    const needsHttp = (): never => {
      throw new InputError('this cannot be done over WebSocket');
    };
    return this.contextOf(credentials, {
      address: extra.request.socket.remoteAddress ?? '',
      caller: () => this.gatekeeper.identify(credentials),
      signal: () => {
        const closed = new AbortController();
        extra.socket.once('close', () => closed.abort());
        return closed.signal;
      },
      setCookie: needsHttp,
      receive: needsHttp,
    });
  }

  private format(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
    const cause = unwrapResolverError(error);
    if (cause instanceof GraphQLError) return formatted;
    const { detail, code, status, file, line } = problemOf(cause);
    if (status >= 500) this.log.logger.error({ err: cause }, 'GraphQL field failed');
    return { ...formatted, message: detail, extensions: { code, status, file, line } };
  }
}
