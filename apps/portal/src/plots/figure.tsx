import {
  memo,
  type ReactNode,
  type RefObject,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { toggled } from '../ui/address.js';
import { type Chart, type Curve, readOut } from './chart.js';
import { type Palette, paletteOf } from './colours.js';
import { saveCsv, saveSvg } from './export.js';
import { type Frame, frameOf, type View } from './frame.js';
import { CartesianGrid, RoundGrid } from './grids.js';
import { Marks, placeOf } from './marks.js';
import { useSteering } from './steering.js';

const HEIGHT = 250;
const KEYS = 'Arrow keys read the points, plus and minus zoom, and 0 shows all.';

interface FigureProps {
  chart: Chart;
  /** The point of the first series that is ringed. */
  picked?: number;
  onPick?: (index: number) => void;
}

function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const { current } = element;
    if (!current) return undefined;
    const observer = new ResizeObserver(() => setWidth(current.clientWidth));
    observer.observe(current);
    return () => observer.disconnect();
  }, [element]);
  return width;
}

export const Figure = memo(function Figure({ chart, ...picking }: FigureProps): ReactNode {
  const figure = useRef<HTMLElement>(null);
  const width = useWidth(figure);
  const [view, setView] = useState<View>();
  const [hidden, setHidden] = useState<string[]>([]);
  const palette = useMemo(() => paletteOf(chart), [chart]);
  const shown = useMemo(
    () => ({ ...chart, series: chart.series.filter(({ name }) => !hidden.includes(name)) }),
    [chart, hidden],
  );
  const frame = useMemo(() => frameOf(shown, width, HEIGHT, view), [shown, width, view]);
  return (
    <figure ref={figure} className="figure" aria-label={chart.title}>
      <figcaption>
        <span>{chart.title}</span>
        {view && <button onClick={() => setView(undefined)}>Reset zoom</button>}
        <button
          aria-label={`Save ${chart.title} as SVG`}
          onClick={() => figure.current && saveSvg(chart, figure.current)}
        >
          SVG
        </button>
        <button aria-label={`Save ${chart.title} as CSV`} onClick={() => saveCsv(chart)}>
          CSV
        </button>
      </figcaption>
      <div style={{ height: HEIGHT }}>
        {width > 0 && <Canvas chart={shown} {...{ frame, palette, setView }} {...picking} />}
      </div>
      <div className="legend">
        {palette.legend.map(({ name, colour }, key) => {
          const lined =
            chart.kind !== 'map' &&
            chart.series.every((one) => one.name !== name || one.style !== 'points');
          const swatch = (
            <i className={lined ? 'lined' : undefined} style={{ background: colour }} />
          );
          return chart.kind === 'map' ? (
            <span key={key}>
              {swatch}
              {name}
            </span>
          ) : (
            <button
              key={key}
              aria-pressed={!hidden.includes(name)}
              onClick={() => setHidden(toggled(hidden, name))}
            >
              {swatch}
              {name}
            </button>
          );
        })}
      </div>
    </figure>
  );
});

interface CanvasProps extends FigureProps {
  frame: Frame;
  palette: Palette;
  setView: (view: View | undefined) => void;
}

function Canvas({ chart, frame, palette, setView, picked, onPick }: CanvasProps): ReactNode {
  const curves: Curve[] = chart.series;
  const { spot, drag, handlers } = useSteering(curves, frame, setView, onPick);
  const clip = useId();
  const { left, right, top, bottom } = frame.box;
  const ringed = [
    spot,
    picked !== undefined && picked >= 0 ? { curve: curves[0], index: picked } : undefined,
  ];
  const [across] = spot ? placeOf(frame, spot) : [0];
  return (
    <div
      className={onPick ? 'canvas picking' : 'canvas'}
      role="application"
      aria-label={`${chart.title}. ${KEYS}`}
      tabIndex={0}
      {...handlers}
    >
      <svg width={frame.width} height={frame.height} aria-hidden>
        <clipPath id={clip}>
          <rect
            x={left - 3}
            y={top - 3}
            width={Math.max(0, right - left + 6)}
            height={bottom - top + 6}
          />
        </clipPath>
        {chart.kind === 'xy' || chart.kind === 'map' ? (
          <CartesianGrid frame={frame} across={chart.x} up={chart.y} />
        ) : (
          <RoundGrid frame={frame} kind={chart.kind} />
        )}
        <g clipPath={`url(#${clip})`}>
          <Marks curves={curves} frame={frame} palette={palette} />
          {ringed.map((one, key) => {
            const [cx, cy] = one ? placeOf(frame, one) : [NaN, NaN];
            return (
              Number.isFinite(cx + cy) && (
                <circle
                  key={key}
                  className="ring"
                  cx={cx}
                  cy={cy}
                  r={chart.kind === 'map' ? 9 : 5}
                />
              )
            );
          })}
        </g>
        {drag && (
          <path
            className="drag"
            d={`M${drag[0].join()}H${drag[1][0]}V${drag[1][1]}H${drag[0][0]}Z`}
          />
        )}
      </svg>
      <div role="status" className={across > frame.width / 2 ? 'readout left' : 'readout'}>
        {spot && <strong>{spot.curve.name}</strong>}
        {spot && readOut(chart, spot).map((text) => <span key={text}>{text}</span>)}
      </div>
    </div>
  );
}

/** A chart keeps its zoom for as long as its title stays. */
export function Figures({
  charts,
  children,
}: {
  charts: readonly Chart[];
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="figures">
      {charts.map((chart, index) => (
        <Figure key={`${index} ${chart.title}`} chart={chart} />
      ))}
      {children}
    </div>
  );
}
