import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { dateTime, decimal } from '../format.ts';
import { useStore } from '../store.ts';
import { theme } from '../theme.ts';

export interface Series {
  label: string;
  /** The name of a colour in the style sheet, without its dashes. */
  colour: string;
  values: (number | null)[];
  /** Bars that start at their time, instead of a line. */
  bars?: boolean;
}

export interface ChartProps {
  /** What it shows, for those who cannot see it. */
  label: string;
  /** In ms. */
  times: number[];
  series: Series[];
  format(value: number): string;
  height?: number;
  /** The times at its edges; by default those of the data. */
  window?: [number, number];
  /** The scale starts at zero, reaches at least this, and has whole numbers on it. */
  atLeast?: number;
  limits?: { value: number; label: string; colour: string }[];
  /** Stretches of time to shade. */
  marks?: { from: number; to: number; colour: string; hatched?: boolean }[];
}

const FONT = 'system-ui, sans-serif';
const WHOLE_STEPS = [0, 1, 2, 3, 4, 5, 6, 7, 8].flatMap((power) =>
  [1, 2, 5].map((n) => n * 10 ** power),
);

function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

function drawMarks(plot: uPlot, { marks = [] }: ChartProps): void {
  const { ctx, bbox } = plot;
  const pixel = uPlot.pxRatio;
  for (const mark of marks) {
    const left = Math.max(bbox.left, plot.valToPos(mark.from, 'x', true));
    const right = Math.min(bbox.left + bbox.width, plot.valToPos(mark.to, 'x', true));
    if (right < left) continue;
    // An outage of ten seconds must still show on a day's chart.
    const width = Math.max(right - left, 3 * pixel);
    ctx.save();
    ctx.beginPath();
    ctx.rect(left, bbox.top, width, bbox.height);
    ctx.clip();
    ctx.fillStyle = ctx.strokeStyle = colour(mark.colour);
    if (mark.hatched) ctx.fillRect(left, bbox.top, width, 4 * pixel);
    ctx.globalAlpha = 0.14;
    ctx.fill();
    ctx.globalAlpha = 0.4;
    ctx.lineWidth = pixel;
    ctx.beginPath();
    for (let x = left - bbox.height; mark.hatched && x < left + width; x += 7 * pixel) {
      ctx.moveTo(x, bbox.top + bbox.height);
      ctx.lineTo(x + bbox.height, bbox.top);
    }
    ctx.stroke();
    ctx.restore();
  }
}

function drawLimits(plot: uPlot, { limits = [] }: ChartProps): void {
  const { ctx, bbox } = plot;
  const pixel = uPlot.pxRatio;
  ctx.save();
  ctx.font = `${11 * pixel}px ${FONT}`;
  ctx.textBaseline = 'bottom';
  ctx.lineWidth = pixel;
  ctx.setLineDash([4 * pixel, 4 * pixel]);
  limits.forEach((limit, at) => {
    const y = Math.round(plot.valToPos(limit.value, 'y', true));
    ctx.fillStyle = ctx.strokeStyle = colour(limit.colour);
    ctx.beginPath();
    ctx.moveTo(bbox.left, y);
    ctx.lineTo(bbox.left + bbox.width, y);
    ctx.stroke();
    // Neighbours take opposite ends, as they may lie close together.
    ctx.textAlign = at % 2 ? 'right' : 'left';
    ctx.fillText(
      limit.label,
      at % 2 ? bbox.left + bbox.width : bbox.left + 4 * pixel,
      y - 2 * pixel,
    );
  });
  ctx.restore();
}

function valueRange({ series, limits = [], atLeast }: ChartProps): [number, number] {
  const values = [...series.flatMap((each) => each.values), ...limits.map((limit) => limit.value)];
  const known = values.filter((value) => value !== null);
  if (atLeast !== undefined) return [0, Math.max(atLeast, ...known) * 1.1];
  if (known.length === 0) return [0, 1];
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const margin = (high - low || Math.abs(high) || 1) * 0.12;
  return [low - margin, high + margin];
}

function timeRange({ window, times }: ChartProps): [number, number] {
  const last = times.at(-1) ?? Date.now();
  return window ?? [Math.min(times[0] ?? last, last - 60_000), last];
}

function seriesOptions(
  series: Series,
  format: ChartProps['format'],
  fromZero: boolean,
): uPlot.Series {
  const stroke = colour(series.colour);
  const value = (_: uPlot, n: number | null): string => (n === null ? '–' : format(n));
  const shared = { label: series.label, stroke, value };
  if (!series.bars)
    return {
      ...shared,
      width: 1.75,
      fill: fromZero ? `${stroke}1c` : undefined,
      points: { size: 4, space: 40 },
    };
  const paths = uPlot.paths.bars?.({ align: 1, size: [0.85] });
  return { ...shared, width: 0, fill: stroke, paths, points: { show: false } };
}

function optionsOf(latest: { current: ChartProps }, width: number): uPlot.Options {
  const { series, height = 180, atLeast } = latest.current;
  const axis = { stroke: colour('muted'), font: `11px ${FONT}`, ticks: { show: false } };
  const tick = (time: number, step: number): string =>
    dateTime(time).slice(11, step < 60_000 ? 19 : 16);
  return {
    width,
    height,
    ms: 1,
    padding: [8, 20, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    scales: {
      x: { range: () => timeRange(latest.current) },
      y: { range: () => valueRange(latest.current) },
    },
    axes: [
      {
        ...axis,
        size: 26,
        space: 72,
        grid: { show: false },
        values: (_, times, _axis, _space, step) => times.map((time) => tick(time, step)),
      },
      {
        ...axis,
        size: 52,
        grid: { stroke: colour('line'), width: 1 },
        values: (_, values) => values.map((value) => decimal(value)),
        ...(atLeast === undefined ? {} : { incrs: WHOLE_STEPS }),
      },
    ],
    series: [
      { label: 'Time', value: (_, time) => (time === null ? '–' : dateTime(time).slice(11)) },
      ...series.map((each) =>
        seriesOptions(each, (value) => latest.current.format(value), atLeast !== undefined),
      ),
    ],
    hooks: {
      drawAxes: [(plot) => drawMarks(plot, latest.current)],
      draw: [(plot) => drawLimits(plot, latest.current)],
    },
  };
}

const dataOf = ({ times, series }: ChartProps): uPlot.AlignedData => [
  times,
  ...series.map((each) => each.values),
];

/** Values over time. Its series must stay the same while it is shown. */
export function Chart(props: ChartProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const shade = useStore(theme);
  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const made = new uPlot(optionsOf(latest, element.clientWidth), dataOf(latest.current), element);
    const resize = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: made.height }),
    );
    resize.observe(element);
    plot.current = made;
    return (): void => {
      resize.disconnect();
      made.destroy();
    };
  }, [shade]);
  useEffect(() => plot.current?.setData(dataOf(props)));
  return <div ref={box} class="chart" role="img" aria-label={props.label} />;
}
