import { METHODS, optionsSchema } from 'pinchoff/methods';
import { Electrical, Jobs, Models } from 'pinchoff/platform';
import { z } from 'zod';
import { FILE, type Operation, operation } from '../operation.js';
import { byId, id, json, label, pageView, paging, takes, text } from '../views/common.js';
import { evaluationView, operatingPoint } from '../views/electrical.js';
import { jobView, methodView, modelView } from '../views/jobs.js';

export const ids = z.array(id).max(1000).default([]);

export const JOBS: Operation[] = [
  operation({
    name: 'methods',
    route: 'GET /v1/methods',
    summary: 'Lists the methods, with their options.',
    access: 'caller',
    input: takes({}),
    output: z.array(methodView),
    service: Jobs,
    run: () => METHODS.map((method) => ({ ...method, options: optionsSchema(method) })),
  }),
  operation({
    name: 'submitJob',
    route: 'POST /v1/jobs',
    summary: 'Queues a method on datasets, earlier models, or both.',
    access: 'data:write',
    kind: 'creates',
    input: takes({
      method: label,
      datasetIds: ids,
      modelIds: ids,
      options: json.default({}).describe("As the method's schema gives them."),
      projectId: id.optional().describe('By default, that of its first input.'),
      fresh: z
        .boolean()
        .default(false)
        .describe('Read the original files again, and reuse no earlier result.'),
    }),
    output: jobView,
    service: Jobs,
    run: (jobs, caller, request) => jobs.submit(caller, request),
  }),
  operation({
    name: 'jobs',
    route: 'GET /v1/jobs',
    summary: 'Lists jobs, newest first.',
    access: 'data:read',
    input: takes({ projectId: id.optional(), datasetId: id.optional(), ...paging }),
    output: pageView(jobView),
    service: Jobs,
    run: (jobs, caller, query) => jobs.list(caller, query),
  }),
  operation({
    name: 'job',
    route: 'GET /v1/jobs/{id}',
    summary: 'Gives a job.',
    access: 'data:read',
    input: byId,
    output: jobView,
    service: Jobs,
    run: (jobs, caller, input) => jobs.get(caller, input.id),
  }),
  operation({
    name: 'jobEvents',
    route: 'GET /v1/jobs/{id}/events',
    summary: 'Streams each state of a job, to its end.',
    access: 'data:read',
    kind: 'stream',
    input: byId,
    output: jobView,
    service: Jobs,
    run: (jobs, _, input, { caller, signal }) => jobs.watch(caller, input.id, signal()),
  }),
  operation({
    name: 'cancelJob',
    route: 'POST /v1/jobs/{id}/cancel',
    summary: 'Cancels a job that has not ended.',
    access: 'data:write',
    input: byId,
    output: jobView,
    service: Jobs,
    run: (jobs, caller, input) => jobs.cancel(caller, input.id),
  }),
  operation({
    name: 'jobFile',
    route: 'GET /v1/jobs/{id}/files/{file}',
    summary:
      "Downloads one of a job's files: result.json, with its tables and plot data, report.html, or a card.",
    access: 'data:read',
    input: byId.extend({ file: text(1000) }),
    output: FILE,
    service: Jobs,
    run: (jobs, caller, input) => jobs.file(caller, input.id, input.file),
  }),
  operation({
    name: 'models',
    route: 'GET /v1/models',
    summary: 'Lists models, newest first.',
    access: 'data:read',
    input: takes({
      projectId: id.optional(),
      jobId: id.optional(),
      device: label.optional(),
      ...paging,
    }),
    output: pageView(modelView),
    service: Models,
    run: (models, caller, query) => models.list(caller, query),
  }),
  operation({
    name: 'model',
    route: 'GET /v1/models/{id}',
    summary: 'Gives a model.',
    access: 'data:read',
    input: byId,
    output: modelView,
    service: Models,
    run: (models, caller, input) => models.get(caller, input.id),
  }),
  operation({
    name: 'evaluateModel',
    route: 'GET /v1/models/{id}/response',
    summary: "Gives a model's S-parameters and noise at a bias and size.",
    access: 'data:read',
    kind: 'costly',
    input: byId.extend(operatingPoint),
    output: evaluationView,
    service: Electrical,
    run: (electrical, caller, { id: modelId, ...request }) =>
      electrical.evaluateModel(caller, modelId, request),
  }),
];
