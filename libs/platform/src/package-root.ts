import { createRequire } from 'node:module';
import { dirname } from 'node:path';

/** The folder of package.json, whether this runs from the sources, the build or an installation. */
export const PACKAGE_ROOT: string = dirname(
  createRequire(import.meta.url).resolve('pinchoff/package.json'),
);
