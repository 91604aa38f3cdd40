import { Injectable } from '@nestjs/common';
import { destination, type Logger, pino } from 'pino';
import { Settings } from './settings.js';

/** Structured logs, on standard error. */
@Injectable()
export class Log {
  readonly logger: Logger;

  constructor(settings: Settings) {
    this.logger = pino({ level: settings.env.PINCHOFF_LOG_LEVEL }, destination(2));
  }

  /** A handler for an error that the system recovers from by itself. */
  survives(what: string, context: object = {}): (error: unknown) => void {
    return (error) => this.logger.warn({ ...context, err: error }, what);
  }
}
