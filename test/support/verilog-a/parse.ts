// A reader for the plain subset of Verilog-A. It shares no code with the writer that it tests.

export type Term =
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'call'; name: string; operands: Term[] };

export interface Statement {
  /** A variable, or `I(branch)` or `V(branch)`. */
  target: Term;
  value: Term;
}

export interface Module {
  pins: string[];
  nets: string[];
  branches: Map<string, string[]>;
  parameters: Map<string, Term>;
  variables: string[];
  statements: Statement[];
}

const TOKEN = /\d+(?:\.\d+)?(?:e[+-]?\d+)?|[$a-z_]\w*|"[^"]*"|<\+|\S/gi;
const BINARY_LEVELS = [['<'], ['+', '-'], ['*', '/']];

class Reader {
  private at = 0;

  constructor(private readonly tokens: string[]) {}

  next(): string {
    if (this.at === this.tokens.length) throw new Error('the text ends early');
    return this.tokens[this.at++];
  }

  takes(token: string): boolean {
    if (this.tokens[this.at] !== token) return false;
    this.at++;
    return true;
  }

  expect(...tokens: string[]): void {
    for (const token of tokens) {
      if (!this.takes(token)) throw new Error(`expected ${token}, not ${this.tokens[this.at]}`);
    }
  }

  list<Item>(item: () => Item, end: string): Item[] {
    const items = [item()];
    while (this.takes(',')) items.push(item());
    this.expect(end);
    return items;
  }

  names(end: string): string[] {
    return this.list(() => this.next(), end);
  }

  term(): Term {
    const condition = this.binary(0);
    if (!this.takes('?')) return condition;
    const then = this.term();
    this.expect(':');
    return { kind: 'call', name: '?', operands: [condition, then, this.term()] };
  }

  primary(): Term {
    const token = this.next();
    if (token === '-') return { kind: 'call', name: 'minus', operands: [this.primary()] };
    if (token === '(') return this.list(() => this.term(), ')')[0];
    if (/^\d+$/.test(token)) throw new Error(`${token} would bring in integer arithmetic`);
    if (/^\d/.test(token)) return { kind: 'number', value: Number(token) };
    if (!this.takes('(')) return { kind: 'name', name: token };
    return { kind: 'call', name: token, operands: this.list(() => this.term(), ')') };
  }

  private binary(level: number): Term {
    if (level === BINARY_LEVELS.length) return this.primary();
    let left = this.binary(level + 1);
    for (;;) {
      const name = BINARY_LEVELS[level].find((symbol) => this.takes(symbol));
      if (!name) return left;
      left = { kind: 'call', name, operands: [left, this.binary(level + 1)] };
    }
  }
}

export function parseVerilogA(text: string): Module {
  const reader = new Reader(text.replace(/\/\/.*/g, '').match(TOKEN) ?? []);
  reader.expect('`', 'include', '"disciplines.vams"', 'module');
  reader.next();
  reader.expect('(');
  const module: Module = {
    pins: reader.names(')'),
    nets: [],
    branches: new Map(),
    parameters: new Map(),
    variables: [],
    statements: [],
  };
  reader.expect(';');
  while (!reader.takes('analog')) readDeclaration(reader, module);
  reader.expect('begin');
  while (!reader.takes('end')) {
    const target = reader.primary();
    reader.expect(target.kind === 'name' ? '=' : '<+');
    module.statements.push({ target, value: reader.term() });
    reader.expect(';');
  }
  reader.expect('endmodule');
  const { nets, branches, parameters, variables } = module;
  const names = [...nets, ...branches.keys(), ...parameters.keys(), ...variables];
  if (new Set(names).size < names.length) throw new Error('a name is declared twice');
  return module;
}

function readDeclaration(reader: Reader, module: Module): void {
  if (reader.takes('inout')) reader.names(';');
  else if (reader.takes('electrical')) module.nets.push(...reader.names(';'));
  else if (reader.takes('real')) module.variables.push(...reader.names(';'));
  else if (reader.takes('branch')) {
    reader.expect('(');
    const ends = reader.names(')');
    for (const name of reader.names(';')) module.branches.set(name, ends);
  } else {
    reader.expect('parameter', 'real');
    const name = reader.next();
    reader.expect('=');
    module.parameters.set(name, reader.term());
    reader.expect(';');
  }
}
