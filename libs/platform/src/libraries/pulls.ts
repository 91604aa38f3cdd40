import { Injectable } from '@nestjs/common';
import type { Reader } from '../access/caller.js';
import { DownloadLog } from '../audit/downloads.js';
import { found, PlatformError } from '../errors.js';
import { Blobs, type Download } from '../storage/blobs.js';
import type { NamedFile } from '../storage/scratch.js';
import { Libraries } from './libraries.js';
import { labelOf, type Located, type Release } from './manifest.js';
import { PinnedReleases } from './pinned.js';
import { type ReleaseName, Releases } from './releases.js';

/** The bytes of releases. The blobs are the owner's, so nothing is read but through a release. */
@Injectable()
export class Pulls {
  constructor(
    private readonly downloads: DownloadLog,
    private readonly pinned: PinnedReleases,
    private readonly blobs: Blobs,
    private readonly libraries: Libraries,
    private readonly releases: Releases,
  ) {}

  /** A release whose contents may be used. */
  async open(reader: Reader, name: ReleaseName): Promise<Release> {
    const release =
      (await this.pinned.find(reader, name)) ?? (await this.releases.resolve(reader, name));
    if (release.status !== 'withdrawn') return release;
    throw new PlatformError(
      'release-withdrawn',
      `${labelOf(release.manifest)} was withdrawn: ${release.statusReason ?? 'no reason was given'}`,
    );
  }

  /** Without a file's name, the zip of the whole. It is noted in the owner's audit log. */
  locate(reader: Reader, name: ReleaseName, fileName?: string): Promise<Located> {
    return this.libraries.recentPulls.get(keyOf(reader, name, fileName), async () => {
      const release = await this.open(reader, name);
      const file = found(
        fileName === undefined ? release.archive : shipped(release, fileName),
        'file',
      );
      await this.downloads.note(release, reader, labelOf(release.manifest), file.name);
      return { release, file };
    });
  }

  async download(reader: Reader, name: ReleaseName, fileName?: string): Promise<Download> {
    const { release, file } = await this.locate(reader, name, fileName);
    return addressed(await this.blobs.download(release, file.name, file), name, release);
  }

  /** What `download` would give, if that takes no query. */
  remembered(reader: Reader, name: ReleaseName, fileName: string): Download | undefined {
    const located = this.libraries.recentPulls.peek(keyOf(reader, name, fileName));
    if (!located) return undefined;
    const { release, file } = located;
    const download = this.blobs.remembered(release, file.name, file);
    return download && addressed(download, name, release);
  }
}

function keyOf({ tokenId }: Reader, name: ReleaseName, fileName?: string): string {
  return JSON.stringify([tokenId, name.organisation, name.library, name.version, fileName]);
}

/** A range, a tag or a draft may give other bytes tomorrow. */
function addressed(download: Download, { version }: ReleaseName, release: Release): Download {
  download.immutable = version === release.version && release.status !== 'draft';
  return download;
}

function shipped({ manifest, manifestFile }: Release, name: string): NamedFile | undefined {
  return name === manifestFile?.name
    ? manifestFile
    : manifest.files.find((file) => file.name === name);
}
