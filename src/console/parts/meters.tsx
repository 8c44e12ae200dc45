import type { VNode } from 'preact';
import { THRESHOLD_NAMES, type ThresholdName, type Thresholds } from '../../model/equipment.ts';
import { decimal, words } from '../format.ts';
import type { Tone } from './badge.tsx';

export interface Limit {
  name: ThresholdName;
  label: string;
  value: number;
  /** Of the readings beyond it. */
  tone: Tone;
}

function toneOfLimit(name: ThresholdName): Tone {
  if (name.endsWith('NonRecoverable')) return 'critical';
  return name.endsWith('NonCritical') ? 'warning' : 'major';
}

/** From the lowest to the highest. */
export function limitsOf(thresholds: Thresholds): Limit[] {
  return THRESHOLD_NAMES.flatMap((name) => {
    const value = thresholds[name];
    const label = words(name).replace('non ', 'non-');
    return value === undefined ? [] : [{ name, label, value, tone: toneOfLimit(name) }];
  });
}

/** A reading as a dot on a scale whose bands are its thresholds. */
export function Gauge({
  value,
  thresholds,
}: {
  value: number | null;
  thresholds: Thresholds;
}): VNode | null {
  const limits = limitsOf(thresholds);
  if (limits.length === 0) return null;
  const all = [...limits.map((limit) => limit.value), ...(value === null ? [] : [value])];
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const margin = (most - least || Math.abs(most) || 1) * 0.12;
  // With limits on one side only, the reading would always lie at the same spot, near the end.
  const room = Math.max(margin, Math.abs(value ?? 0) * 0.5);
  const lower = limits.filter(({ name }) => name.startsWith('lower'));
  const upper = limits.filter(({ name }) => name.startsWith('upper'));
  const low = least - (lower.length > 0 ? margin : room);
  const high = most + (upper.length > 0 ? margin : room);
  const at = (n: number): number => ((n - low) / (high - low)) * 100;
  const edges = [0, ...limits.map((limit) => at(limit.value)), 100];
  const tones = [...lower.map(({ tone }) => tone), 'good', ...upper.map(({ tone }) => tone)];
  const description = limits.map((limit) => `${limit.label} ${decimal(limit.value)}`).join(', ');
  return (
    <svg class="gauge" role="img" aria-label={description}>
      <title>{description}</title>
      {tones.map((tone, band) => {
        const [from = 0, to = 0] = edges.slice(band);
        return (
          <rect
            key={band}
            class={tone}
            x={`${from}%`}
            width={`${Math.max(0, to - from)}%`}
            y="6"
            height="6"
          />
        );
      })}
      {limits.map(({ name, value }) => (
        <line key={name} x1={`${at(value)}%`} x2={`${at(value)}%`} y1="3" y2="15" />
      ))}
      {value !== null && <circle cx={`${at(value)}%`} cy="9" r="5.5" />}
    </svg>
  );
}

export function Sparkline({ points = [] }: { points?: [number, number | null][] }): VNode | null {
  const values = points.flatMap(([, value]) => value ?? []);
  if (values.length < 2) return null;
  const [first, last] = [points[0]?.[0] ?? 0, points.at(-1)?.[0] ?? 0];
  const [least, most] = [Math.min(...values), Math.max(...values)];
  // A flicker of the last digit must not fill the height.
  const range = Math.max(most - least, Math.abs(most) * 0.05) || 1;
  const path = points.map(([time, value], at) => {
    if (value === null) return '';
    const x = ((time - first) / (last - first || 1)) * 100;
    const y = 12 - ((value - (least + most) / 2) / range) * 20;
    return `${(points[at - 1]?.[1] ?? null) === null ? 'M' : 'L'}${x.toFixed(1)} ${y.toFixed(1)}`;
  });
  return (
    <svg
      class="sparkline"
      viewBox="0 0 100 24"
      preserveAspectRatio="none"
      role="img"
      aria-label={`Recently ${decimal(least)} to ${decimal(most)}`}
    >
      <path d={path.join('')} />
    </svg>
  );
}
