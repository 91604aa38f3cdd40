import { Markup } from './markup.js';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --rule: #8884; }
body { font: 14px/1.5 system-ui, sans-serif; max-width: 84rem; margin: 2rem auto; padding: 0 1rem; }
h2 { border-bottom: 1px solid var(--rule); margin-top: 2.5rem; }
summary, figcaption { font-weight: 600; }
details { margin: 1rem 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { border-bottom: 1px solid var(--rule); padding: 0.15rem 0.7rem; text-align: left; }
td:last-child:not(.number):not(:empty) { min-width: 22rem; }
td:not(:last-child), .number { white-space: nowrap; }
.number { text-align: right; }
.warnings, .faults { border-left: 4px solid #e69f00; background: #e69f0018; padding: 0.6rem 2rem; }
.faults { border-color: #d7191c; background: #d7191c18; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(22rem, 1fr)); gap: 1.5rem; }
figure { margin: 0; }
svg text { font-size: 11px; fill: currentColor; }
svg path { fill: none; stroke-linecap: round; stroke-linejoin: round; stroke-width: 1.5; }
svg .grid { stroke: var(--rule); stroke-width: 1; }
svg .points { stroke-width: 4.5; opacity: 0.55; }
svg .dashed { stroke-dasharray: 5 4; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: 12px; }
.legend i { display: inline-block; width: 0.8em; height: 0.8em; margin-right: 0.3em; border-radius: 50%; }
`);
