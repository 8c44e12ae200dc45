import type { VNode } from 'preact';
import { Empty, PageHead } from '../parts/layout.tsx';

export function LinksView(): VNode {
  return (
    <>
      <PageHead title="Links" />
      <div class="card">
        <Empty icon="links" title="No link is monitored yet">
          A link appears here with the first performance sample that a source reports.
        </Empty>
      </div>
    </>
  );
}
