import type { ReactNode } from 'react';
import { quantity } from '../ui/words.js';

interface Part {
  name: string;
  value: number;
  unit: string;
  determined?: boolean;
}

/** Each is drawn along a branch from -35 to 35. */
const SYMBOLS = {
  wire: 'M-35,0H35',
  resistor: 'M-35,0H-18l3,-6l6,12l6,-12l6,12l6,-12l6,12l3,-6H35',
  capacitor: 'M-35,0H-4M-4,-11V11M4,-11V11M4,0H35',
  inductor: 'M-35,0H-20a5,6 0 0 1 10,0a5,6 0 0 1 10,0a5,6 0 0 1 10,0a5,6 0 0 1 10,0H35',
  source: 'M-35,0H-16L0,-14L16,0L0,14L-16,0M-7,0H7M3,-4L7,0L3,4M16,0H35',
};

interface Place {
  name: string;
  symbol: keyof typeof SYMBOLS;
  x: number;
  y: number;
  upright?: boolean;
  /** A part in series is a wire where the model lacks it. Any other is left out, with its `leads`. */
  leads?: string;
}

const inLine = (name: string, symbol: Place['symbol'], x: number): Place => ({
  name,
  symbol,
  x,
  y: 130,
});
const upright = (
  name: string,
  symbol: Place['symbol'],
  x: number,
  y: number,
  leads?: string,
): Place => ({ name, symbol, x, y, upright: true, leads });

const PLACES: Place[] = [
  inLine('Lwg', 'inductor', 65),
  inLine('Lg', 'inductor', 155),
  inLine('Rg', 'resistor', 230),
  inLine('Cgd', 'capacitor', 385),
  inLine('Rgd', 'resistor', 455),
  inLine('Rd', 'resistor', 800),
  inLine('Ld', 'inductor', 875),
  inLine('Lwd', 'inductor', 965),
  { name: 'Cpgd', symbol: 'capacitor', x: 515, y: 45, leads: 'M110,130V45H480M550,45H920V130' },
  upright('Cpg', 'capacitor', 110, 275, 'M110,130V240M110,310V420H515'),
  upright('Cpd', 'capacitor', 920, 275, 'M920,130V240M920,310V420H515'),
  upright('Cgs', 'capacitor', 310, 170),
  upright('Ri', 'resistor', 310, 240),
  upright('gm', 'source', 515, 205, 'M515,130V170M515,240V280'),
  upright('gds', 'resistor', 610, 205, 'M610,130V170M610,240V280H515'),
  upright('Cds', 'capacitor', 705, 205, 'M705,130V170M705,240V280H515'),
  upright('Rs', 'resistor', 515, 315),
  upright('Ls', 'inductor', 515, 385),
  upright('Lws', 'inductor', 515, 455),
];
const WIRES =
  'M100,130H120M190,130H195M265,130H350M310,130V135M310,275V280H515M490,130H765M835,130H840M910,130H930';
const JUNCTIONS = 'M110,130h0M310,130h0M515,130h0M920,130h0M515,280h0M515,420h0';
const PINS = [
  ['G', 26, 130],
  ['D', 1004, 130],
  ['S', 515, 494],
] as const;
/** What stands in these places in a nonlinear model. */
const NONLINEAR: Partial<Record<string, string>> = { Cgs: 'Qgs', Cgd: 'Qgd', gm: 'Ids' };

export function Schematic({
  parts,
  linear,
}: {
  parts: readonly Part[];
  linear: boolean;
}): ReactNode {
  const named = (name: string): Part | undefined => parts.find((part) => part.name === name);
  const tau = named('tau');
  const undrawn = parts.filter(
    ({ name }) => name !== 'tau' && !PLACES.some((place) => place.name === name),
  );
  const branch = (place: Place): ReactNode => {
    const law = linear ? undefined : NONLINEAR[place.name];
    const part = law ? undefined : named(place.name);
    const lines = law
      ? [law, 'of Vgs, Vds']
      : part
        ? [part.name + (part.determined === false ? ' ?' : ''), quantity(part.value, part.unit)]
        : [];
    if (place.name === 'gm' && tau) lines.push(`τ ${quantity(tau.value, tau.unit, 3)}`);
    // A scalable model works its intrinsic elements out from other parameters.
    const drawn = lines.length === 0 && place.name in NONLINEAR ? [place.name] : lines;
    return (
      <Branch key={place.name} place={place} lines={drawn} doubtful={part?.determined === false} />
    );
  };
  return (
    <div className="card schematic" role="group" aria-label="Equivalent circuit" tabIndex={0}>
      <svg
        viewBox="0 0 1030 520"
        role="img"
        aria-label="The equivalent circuit. Its values are in the table of parameters."
      >
        <rect className="intrinsic" x={282} y={78} width={492} height={214} rx={8} />
        <text className="faint" x={756} y={96} textAnchor="end">
          Intrinsic
        </text>
        <path d={WIRES} />
        <path className="junctions" d={JUNCTIONS} />
        {PLACES.map(branch)}
        {PINS.map(([name, x, y]) => (
          <g key={name}>
            <circle cx={x} cy={y} r={4} />
            <text
              x={x + (name === 'G' ? -12 : 12)}
              y={y + 5}
              textAnchor={name === 'G' ? 'end' : 'start'}
            >
              {name}
            </text>
          </g>
        ))}
      </svg>
      <small>
        A question mark flags a value that the data do not determine.{' '}
        {linear &&
          undrawn.length > 0 &&
          `Not drawn: ${undrawn.map(({ name }) => name).join(', ')}.`}
      </small>
    </div>
  );
}

function Branch({
  place,
  lines,
  doubtful,
}: {
  place: Place;
  lines: string[];
  doubtful: boolean;
}): ReactNode {
  const { symbol, x, y, upright: turned, leads } = place;
  const absent = lines.length === 0;
  if (absent && leads) return null;
  const top = turned ? y + 12 - 8 * lines.length : y - 32;
  return (
    <g className={doubtful ? 'doubtful' : undefined}>
      <path d={leads} />
      <path
        d={SYMBOLS[absent ? 'wire' : symbol]}
        transform={`translate(${x},${y})rotate(${turned ? 90 : 0})`}
      />
      {lines.map((text, k) => (
        <text
          key={k}
          className={k === 0 ? 'name' : undefined}
          x={turned ? x + 18 : x}
          y={top + 16 * k}
          textAnchor={turned ? 'start' : 'middle'}
        >
          {text}
        </text>
      ))}
    </g>
  );
}
