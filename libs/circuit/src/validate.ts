import { InputError } from 'pinchoff/core';
import { variablesOf } from 'pinchoff/numerics';
import { type Circuit, type Element, internalNodes, isBehavioural } from './circuit.js';
import { AMBIENT_NAME, GROUND, nodesOfVoltage } from './variables.js';

/** Names reach netlists unquoted, so they may hold nothing else. */
export const IDENTIFIER = /^[A-Za-z]\w*$/;

/** Refuses a circuit that a simulator would misread: one whose names clash or lead nowhere. */
export function validateCircuit(circuit: Circuit): void {
  const nodes = [...circuit.pins, ...internalNodes(circuit)];
  const parameters = circuit.parameters.map(({ name }) => name);
  const elements = circuit.elements.map(({ name }) => name);
  checkNames('node', nodes);
  checkNames('parameter', parameters);
  checkNames('element', elements);
  const [knownNodes, knownParameters] = [new Set([GROUND, ...nodes]), new Set(parameters)];
  for (const element of circuit.elements) checkReferences(element, knownNodes, knownParameters);
}

function checkNames(kind: string, names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (!IDENTIFIER.test(name)) throw new InputError(`a ${kind} cannot be named "${name}"`);
    if (seen.has(name.toLowerCase())) throw new InputError(`two ${kind}s are named ${name}`);
    seen.add(name.toLowerCase());
  }
}

function checkReferences(element: Element, nodes: Set<string>, parameters: Set<string>): void {
  const isKnown = (name: string): boolean => {
    if (parameters.has(name)) return true;
    if (!isBehavioural(element)) return false;
    return name === AMBIENT_NAME || (nodesOfVoltage(name)?.every((n) => nodes.has(n)) ?? false);
  };
  const control = element.kind === 'transconductance' ? element.control : [];
  const unknown =
    control.find((node) => !nodes.has(node)) ??
    variablesOf([element.value]).find((name) => !isKnown(name));
  if (unknown !== undefined) {
    throw new InputError(`the ${element.kind} ${element.name} cannot depend on ${unknown}`);
  }
}
