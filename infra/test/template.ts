import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ASSEMBLY } from './example.js';

export type Resource<Properties> = Properties & { id: string; DeletionPolicy?: string };

interface Template {
  Resources: Record<string, { Type: string; Properties: object; DeletionPolicy?: string }>;
}

/** Writes a reference as `<id>` or `<id.attribute>`, so that a joined value reads as a string. */
function flatten(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const node = value as {
    Ref?: string;
    'Fn::GetAtt'?: string[];
    'Fn::Sub'?: string;
    'Fn::Join'?: [string, string[]];
  };
  if (node.Ref) return `<${node.Ref}>`;
  if (node['Fn::GetAtt']) return `<${node['Fn::GetAtt'].join('.')}>`;
  if (node['Fn::Join']) return node['Fn::Join'][1].join(node['Fn::Join'][0]);
  return node['Fn::Sub'] ?? value;
}

export function assemblyFile(name: string): unknown {
  return JSON.parse(readFileSync(join(ASSEMBLY, name), 'utf8'), flatten);
}

const { Resources } = assemblyFile('Pinchoff.template.json') as Template;

/** Never empty, so that a loop over the result always checks something. */
export function all<Properties = Record<string, unknown>>(type: string): Resource<Properties>[] {
  const found = Object.entries(Resources).filter(([, { Type }]) => Type === `AWS::${type}`);
  assert.ok(found.length, `the template has no ${type}`);
  return found.map(([id, { Properties, DeletionPolicy }]) => ({
    ...(Properties as Properties),
    id,
    DeletionPolicy,
  }));
}

export function only<Item>(items: Item[]): Item {
  assert.equal(items.length, 1);
  return items[0];
}

export function referredTo<Properties = Record<string, unknown>>(
  type: string,
  reference: unknown,
): Resource<Properties> {
  return only(all<Properties>(type).filter(({ id }) => reference === `<${id}>`));
}

export function assertHas(actual: object, expected: Record<string, unknown>): void {
  const shared = Object.entries(actual).filter(([key]) => key in expected);
  assert.deepEqual(Object.fromEntries(shared), expected);
}
