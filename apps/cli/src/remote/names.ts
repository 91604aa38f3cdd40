import { InputError, quote } from 'pinchoff/core';

export const LIBRARY = '/v1/libraries/{organisation}/{library}';
export const RELEASES = `${LIBRARY}/releases`;
export const RELEASE = `${RELEASES}/{version}`;

export interface ReleaseName {
  organisation: string;
  library: string;
  version: string;
}

/** `acme/gan@^1.2`. Without a `fallback`, the version must be there. */
export function releaseNamed(text: string, fallback?: string): ReleaseName {
  const match = /^(\w[^/@]*)\/(\w[^/@]*)(?:@(.*[^.].*))?$/.exec(text);
  const version = match?.at(3) ?? fallback;
  if (!match || version === undefined)
    throw new InputError(`${quote(text)} is not of the form ORG/LIBRARY@VERSION`);
  return { organisation: match[1], library: match[2], version };
}
