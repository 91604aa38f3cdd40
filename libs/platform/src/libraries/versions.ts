import { InputError, quote } from 'pinchoff/core';
import semver from 'semver';
import type { ReleaseStatus } from '../database/generated/enums.js';

export const LATEST = 'latest';

export interface Candidate {
  version: string;
  status: ReleaseStatus;
}

export const isExact = (selector: string): boolean => semver.valid(selector) === selector;

/** A tag must not read as a range, or one selector would have two meanings. */
export function isTag(selector: string): boolean {
  return /^[a-z][a-z0-9-]{0,39}$/.test(selector) && semver.validRange(selector) === null;
}

/** The highest in the range that is published or, failing that, deprecated. */
export function bestMatch<Release extends Candidate>(
  releases: readonly Release[],
  range: string,
): Release | undefined {
  if (semver.validRange(range) === null)
    throw new InputError(`${quote(range)} is not a version, a range or a tag`);
  const parsed = new semver.Range(range);
  const highest = (status: ReleaseStatus): Release | undefined =>
    highestOf(
      releases.filter((release) => release.status === status && parsed.test(release.version)),
    );
  return highest('published') ?? highest('deprecated');
}

/** The release that a version follows, and from which its drift is measured. */
export function predecessor<Release extends Candidate>(
  releases: readonly Release[],
  version: string,
): Release | undefined {
  const usable = releases.filter(({ status }) => status === 'published' || status === 'deprecated');
  return highestOf(usable.filter((release) => semver.lt(release.version, version)));
}

function highestOf<Release extends Candidate>(releases: readonly Release[]): Release | undefined {
  return releases.reduce<Release | undefined>(
    (best, release) => (best && semver.gt(best.version, release.version) ? best : release),
    undefined,
  );
}
