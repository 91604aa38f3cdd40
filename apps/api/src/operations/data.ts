import { CONVERSION_FORMATS, ROLES } from 'pinchoff/formats';
import { DataFiles, Datasets, namedFile, Projects, Scratch } from 'pinchoff/platform';
import { z } from 'zod';
import { FILE, type Operation, operation } from '../operation.js';
import { byId, id, label, pageView, paging, takes, text } from '../views/common.js';
import { dataFileView, datasetView, fileKind, projectView, uploadView } from '../views/data.js';

const destination = {
  project: label.describe('Its name. It is made if it is new.'),
  name: label.optional(),
};

const inlineFile = takes({
  name: text(1000).min(1),
  text: z.string().optional(),
  base64: z.base64().optional(),
}).refine(
  (file) => (file.text === undefined) !== (file.base64 === undefined),
  'give either text or base64',
);

const correction = z.object({ file: text(1000) }).catchall(text(1000));

export const DATA: Operation[] = [
  operation({
    name: 'createProject',
    route: 'POST /v1/projects',
    summary: 'Makes a project, or gives the one of that name.',
    access: 'data:write',
    kind: 'creates',
    input: takes({ name: label }),
    output: projectView,
    service: Projects,
    run: (projects, caller, { name }) => projects.ensure(caller, name),
  }),
  operation({
    name: 'projects',
    route: 'GET /v1/projects',
    summary: 'Lists the projects.',
    access: 'data:read',
    input: takes(paging),
    output: pageView(projectView),
    service: Projects,
    run: (projects, caller, page) => projects.list(caller, page),
  }),
  operation({
    name: 'project',
    route: 'GET /v1/projects/{id}',
    summary: 'Gives a project.',
    access: 'data:read',
    input: byId,
    output: projectView,
    service: Projects,
    run: (projects, caller, input) => projects.get(caller, input.id),
  }),
  operation({
    name: 'uploadDataset',
    route: 'POST /v1/datasets',
    summary: 'Uploads files or zips. Every file is kept, and the reply says what became of each.',
    access: 'data:write',
    kind: 'upload',
    input: takes(destination),
    output: uploadView,
    service: Datasets,
    run: (datasets, caller, input, { receive, once }) =>
      Scratch.during(async (scratch) => {
        const sources = await receive(scratch);
        const files = await datasets.read(caller, sources, scratch);
        return once(sources.map(namedFile), () => datasets.save(caller, input, files));
      }),
  }),
  operation({
    name: 'createDataset',
    route: 'POST /v1/datasets/inline',
    summary: 'Uploads small files or zips inside the request.',
    access: 'data:write',
    kind: 'creates',
    input: takes({ ...destination, files: z.array(inlineFile).min(1) }),
    output: uploadView,
    service: Datasets,
    run: (datasets, caller, input) =>
      datasets.upload(
        caller,
        input,
        input.files.map(({ name, text: plain = '', base64 }) => ({
          name,
          bytes: base64 === undefined ? Buffer.from(plain) : Buffer.from(base64, 'base64'),
        })),
      ),
  }),
  operation({
    name: 'correctDataset',
    route: 'POST /v1/datasets/{id}/corrections',
    summary:
      'Makes a new dataset with corrected labels. Each correction is a row of a manifest, by column.',
    access: 'data:write',
    kind: 'creates',
    input: byId.extend({ corrections: z.array(correction).min(1) }),
    output: uploadView,
    service: Datasets,
    run: (datasets, caller, input) => datasets.correct(caller, input.id, input.corrections),
  }),
  operation({
    name: 'datasets',
    route: 'GET /v1/datasets',
    summary: 'Lists datasets, newest first.',
    access: 'data:read',
    input: takes({
      projectId: id.optional(),
      jobId: id.optional().describe('The job that made them.'),
      ...paging,
    }),
    output: pageView(datasetView),
    service: Datasets,
    run: (datasets, caller, query) => datasets.list(caller, query),
  }),
  operation({
    name: 'dataset',
    route: 'GET /v1/datasets/{id}',
    summary: 'Gives a dataset.',
    access: 'data:read',
    input: byId,
    output: datasetView,
    service: Datasets,
    run: (datasets, caller, input) => datasets.get(caller, input.id),
  }),
  operation({
    name: 'dataFiles',
    route: 'GET /v1/datasets/{id}/files',
    summary: "Lists a dataset's files.",
    access: 'data:read',
    input: byId.extend({
      kind: fileKind.optional(),
      device: label.optional(),
      role: z.enum(ROLES).optional(),
      ...paging,
    }),
    output: pageView(dataFileView),
    service: DataFiles,
    run: (files, caller, query) => files.list(caller, query.id, query),
  }),
  operation({
    name: 'dataFile',
    route: 'GET /v1/files/{id}',
    summary: 'Gives what a file was taken to be.',
    access: 'data:read',
    input: byId,
    output: dataFileView,
    service: DataFiles,
    run: (files, caller, input) => files.get(caller, input.id),
  }),
  operation({
    name: 'originalFile',
    route: 'GET /v1/files/{id}/original',
    summary: 'Downloads a file as it came.',
    access: 'data:read',
    input: byId,
    output: FILE,
    service: DataFiles,
    run: (files, caller, input) => files.original(caller, input.id),
  }),
  operation({
    name: 'convertedFile',
    route: 'GET /v1/files/{id}/converted',
    summary:
      'Downloads a measurement in another format: as a zip, if that takes several files. JSON is as `pinchoff inspect` gives it.',
    access: 'data:read',
    input: byId.extend({ format: z.enum([...CONVERSION_FORMATS, 'json']) }),
    output: FILE,
    service: DataFiles,
    run: (files, caller, input) => files.converted(caller, input.id, input.format),
  }),
];
