import { useParams } from 'react-router';

export const LIBRARY = '/v1/libraries/{organisation}/{library}';
export const RELEASE = `${LIBRARY}/releases/{version}`;

export interface LibraryName {
  organisation: string;
  library: string;
}

export interface ReleaseName extends LibraryName {
  version: string;
}

export function useLibraryName(): LibraryName {
  const { organisation = '', library = '' } = useParams();
  return { organisation, library };
}

export function nameOf({
  library: path,
  version,
}: {
  library: string;
  version: string;
}): ReleaseName {
  const [organisation, library] = path.split('/');
  return { organisation, library, version };
}

/** The portal's page; with `/v1` before it, the API's resource. */
export function pageOf({ library, version }: { library: string; version: string }): string {
  return `/libraries/${library}/releases/${encodeURIComponent(version)}`;
}

export function fileUrl(release: { library: string; version: string }, file: string): string {
  return `/v1${pageOf(release)}/files/${encodeURIComponent(file)}`;
}
