import { Injectable } from '@nestjs/common';
import { MODEL_FILE_SUFFIX } from 'pinchoff/circuit';
import type { Caller, Reader } from '../access/caller.js';
import type { Tenant } from '../database/database.js';
import { definitionOf, Models } from '../jobs/models.js';
import { Sandbox } from '../sandbox/sandbox.js';
import { Blobs } from '../storage/blobs.js';
import { Scratch } from '../storage/scratch.js';
import type { ComparedModel, ModelPaths } from './compare.routine.js';
import type { Evaluated, EvaluationRequest } from './evaluate.routine.js';
import { labelOf, type Manifest } from './manifest.js';
import { Pulls } from './pulls.js';
import type { ReleaseName } from './releases.js';

export interface Comparison {
  before: string;
  after: string;
  models: ComparedModel[];
}

type Shipment = Tenant & { manifest: Pick<Manifest, 'models' | 'files'> };

/** Runs stored models: at a bias, or against each other. */
@Injectable()
export class Electrical {
  constructor(
    private readonly blobs: Blobs,
    private readonly sandbox: Sandbox,
    private readonly pulls: Pulls,
    private readonly models: Models,
  ) {}

  async evaluateModel(caller: Caller, id: string, request: EvaluationRequest): Promise<Evaluated> {
    const model = await this.models.get(caller, id);
    return this.evaluate(caller, definitionOf(model).sha256, model.name, request);
  }

  async evaluateReleased(
    reader: Reader,
    name: ReleaseName,
    model: string,
    request: EvaluationRequest,
  ): Promise<Evaluated> {
    const { release, file } = await this.pulls.locate(reader, name, model + MODEL_FILE_SUFFIX);
    return this.evaluate(release, file.sha256, `${model} of ${labelOf(release.manifest)}`, request);
  }

  async compareReleases(
    reader: Reader,
    first: ReleaseName,
    second: ReleaseName,
  ): Promise<Comparison> {
    const [before, after] = [
      await this.pulls.open(reader, first),
      await this.pulls.open(reader, second),
    ];
    return {
      before: labelOf(before.manifest),
      after: labelOf(after.manifest),
      models: await this.compare(before, after),
    };
  }

  compare(before: Shipment, after: Shipment): Promise<ComparedModel[]> {
    return Scratch.during(async (scratch) => {
      const request = {
        before: await this.stage(before, scratch),
        after: await this.stage(after, scratch),
      };
      return this.sandbox.inTurn('compare', request, scratch);
    });
  }

  private async stage(shipment: Shipment, scratch: Scratch): Promise<ModelPaths> {
    const { models, files } = shipment.manifest;
    const paths: ModelPaths = new Map();
    for (const { name } of models) {
      const { sha256 } = definitionOf({ name, files });
      paths.set(name, (await this.blobs.stage(shipment, sha256, scratch)).path);
    }
    return paths;
  }

  private evaluate(
    owner: Tenant,
    sha256: string,
    origin: string,
    request: EvaluationRequest,
  ): Promise<Evaluated> {
    return Scratch.during(async (scratch) => {
      const { path } = await this.blobs.stage(owner, sha256, scratch);
      return this.sandbox.inTurn('evaluate', { path, origin, request }, scratch);
    });
  }
}
