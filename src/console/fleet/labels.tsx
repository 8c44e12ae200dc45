import type { VNode } from 'preact';
import { address } from '../address.ts';
import { words } from '../format.ts';
import { Choice } from '../parts/controls.tsx';
import { useResource } from '../resource.ts';

const PREFIX = 'label.';

/** The labels that the address filters by, as `KEY=VALUE`. */
export function chosenLabels(): string[] {
  return Object.entries(address.value.query)
    .filter(([key]) => key.startsWith(PREFIX))
    .map(([key, value]) => `${key.slice(PREFIX.length)}=${value}`);
}

/** A drop-down list for each label that sites have. */
export function LabelFilters(): VNode {
  const { data = {} } = useResource<Record<string, string[]>>('/fleet/labels', { every: 30_000 });
  return (
    <>
      {Object.entries(data).map(([key, values]) => (
        <Choice
          key={key}
          name={PREFIX + key}
          label={words(key)}
          options={[['', `Any ${key}`], ...values.map((value) => [value, value] as const)]}
        />
      ))}
    </>
  );
}

export function LabelTags({ labels }: { labels: Readonly<Record<string, string>> }): VNode {
  return (
    <>
      {Object.entries(labels).map(([key, value]) => (
        <span key={key} class="tag wraps" title={key}>
          {value}
        </span>
      ))}
    </>
  );
}
