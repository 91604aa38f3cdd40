import { ApolloDriver, type ApolloDriverConfig } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { Dispatcher } from './dispatcher.js';
import { Gatekeeper } from './gatekeeper.js';
import { GraphqlOptions } from './graphql/options.js';
import { OPERATIONS } from './operations/index.js';
import { AccessGuard } from './rest/access.guard.js';
import { controllerFor } from './rest/controllers.js';
import { Exchanges } from './rest/exchanges.js';
import { HealthController } from './rest/health.controller.js';
import { ProblemFilter } from './rest/problem.filter.js';
import { RepeatedPulls } from './rest/repeated-pulls.js';

const SHARED = [Dispatcher, Gatekeeper, Exchanges];

@Module({ providers: SHARED, exports: SHARED })
class TransportModule {}

@Module({
  imports: [
    TransportModule,
    GraphQLModule.forRootAsync<ApolloDriverConfig>({
      driver: ApolloDriver,
      imports: [TransportModule],
      useClass: GraphqlOptions,
    }),
  ],
  controllers: [HealthController, ...OPERATIONS.map(controllerFor)],
  providers: [
    RepeatedPulls,
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_FILTER, useClass: ProblemFilter },
  ],
})
export class ApiModule {}
