import type { ComponentChildren, VNode } from 'preact';

/** A row that follows its link wherever it is clicked. The link itself serves the keyboard. */
export function LeadingRow(props: { class?: string; children: ComponentChildren }): VNode {
  const follow = (event: MouseEvent): void => {
    const onControl = (event.target as Element).closest('a, button, label');
    if (onControl || getSelection()?.toString()) return;
    const link = (event.currentTarget as Element).querySelector<HTMLElement>('a.row-link');
    link?.focus({ preventScroll: true });
    link?.click();
  };
  return (
    <tr class={`leads ${props.class ?? ''}`} onClick={follow}>
      {props.children}
    </tr>
  );
}
