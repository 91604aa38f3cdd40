import { REPORT_FILE, RESULT_FILE } from 'pinchoff/methods';
import type { Transaction } from '../database/database.js';
import { asDataset } from '../datasets/store-dataset.js';
import { asJob } from '../jobs/job.js';
import type { Manifest } from './manifest.js';

/** Every job and dataset that some jobs came from, back to the uploads, oldest first. */
export async function chainOf(
  db: Transaction,
  firstJobIds: readonly string[],
): Promise<Manifest['chain']> {
  const chain: Manifest['chain'] = { jobs: [], datasets: [] };
  const unseen = (
    ids: readonly string[],
    seen: readonly { id: string }[],
  ): { id: { in: string[] } } => ({
    id: { in: ids.filter((id) => !seen.some((one) => one.id === id)) },
  });
  let [jobIds, datasetIds] = [firstJobIds, [] as readonly string[]];
  while (jobIds.length + datasetIds.length > 0) {
    const jobs = (await db.job.findMany({ where: unseen(jobIds, chain.jobs) })).map(asJob);
    const datasets = await db.dataset.findMany({
      where: unseen(datasetIds, chain.datasets),
      include: {
        files: { select: { name: true, sha256: true, size: true }, orderBy: { id: 'asc' } },
      },
    });
    const models = await db.model.findMany({
      where: { id: { in: jobs.flatMap(({ modelIds }) => modelIds) } },
    });
    for (const { id, method, options, datasetIds, modelIds, outcome } of jobs) {
      // These two hold the time that the job took, and so differ from run to run.
      const outputs =
        outcome?.files.filter(({ name }) => name !== RESULT_FILE && name !== REPORT_FILE) ?? [];
      chain.jobs.push({
        id,
        method,
        options,
        version: outcome?.version ?? '',
        datasetIds,
        modelIds,
        outputs,
      });
    }
    for (const row of datasets) {
      const { id, parentIds, jobId, corrections } = asDataset(row);
      const files = row.files.map((file) => ({ ...file, size: Number(file.size) }));
      chain.datasets.push({ id, parentIds, jobId: jobId ?? undefined, corrections, files });
    }
    jobIds = [...models, ...datasets].flatMap(({ jobId }) => jobId ?? []);
    datasetIds = [
      ...jobs.flatMap((job) => job.datasetIds),
      ...datasets.flatMap(({ parentIds }) => parentIds),
    ];
  }
  for (const links of [chain.jobs, chain.datasets]) links.sort((a, b) => (a.id < b.id ? -1 : 1));
  return chain;
}
