import assert from 'node:assert/strict';
import { DockerfileParser, From, type Instruction } from 'dockerfile-ast';
import { source } from './product.js';

export interface Stage {
  name: string | null;
  /** Those of the stages that it is built on come first. */
  instructions: Instruction[];
}

function parse(text: string): Stage[] {
  const found: Stage[] = [];
  for (const instruction of DockerfileParser.parse(text).getInstructions()) {
    if (instruction instanceof From) {
      const parent = found.find(({ name }) => name === instruction.getImage());
      found.push({
        name: instruction.getBuildStage(),
        instructions: [...(parent?.instructions ?? [])],
      });
    } else found[found.length - 1].instructions.push(instruction);
  }
  return found;
}

export const stages: Stage[] = parse(source('Dockerfile'));

export function stage(name: string): Stage {
  const found = stages.find((candidate) => candidate.name === name);
  assert.ok(found, `the Dockerfile has no stage ${name}`);
  return found;
}

/** The arguments, without flags, of each instruction of one kind. */
export function argumentsOf({ instructions }: Stage, keyword: string): string[] {
  return instructions
    .filter((instruction) => instruction.getKeyword() === keyword)
    .map((instruction) => instruction.getArgumentsContent() ?? '');
}
