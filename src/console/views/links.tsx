import type { VNode } from 'preact';
import type { PointJson } from '../../pm/json.ts';
import { address, hrefWith } from '../address.ts';
import { count, plural } from '../format.ts';
import { found, Pager, rowsOfPage, Search } from '../parts/controls.tsx';
import { Ago, Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';
import { EndBadge, LinkDay } from './link-day.tsx';

const natural = new Intl.Collator('en', { numeric: true });

const isDown = ({ near, far }: PointJson): boolean =>
  near === 'unavailable' || far === 'unavailable';

function PointRow({ point, chosen }: { point: PointJson; chosen: boolean }): VNode {
  return (
    <LeadingRow class={chosen ? 'chosen' : ''}>
      <td class="at-a">
        <a
          class="row-link"
          href={hrefWith({ point: point.point, source: point.source })}
          aria-current={chosen}
          onClick={() => scrollTo(0, 0)}
        >
          {point.point}
        </a>
        <small>{point.source}</small>
      </td>
      <td class="at-d">
        <EndBadge point={point} end="near" />
      </td>
      <td class="at-e">
        <EndBadge point={point} end="far" />
      </td>
      <td class="at-b right muted">
        <Ago time={point.lastSample} />
      </td>
    </LeadingRow>
  );
}

function Links({ points }: { points: PointJson[] }): VNode {
  const { q, point: name, source } = address.value.query;
  const named = points
    .filter((each) => found(q, each.point, each.source))
    .sort((a, b) => natural.compare(a.point, b.point));
  const chosen = points.find((each) => each.point === name && each.source === source) ?? named[0];
  const shown = [...named.filter(isDown), ...named.filter((each) => !isDown(each))];
  if (!chosen) {
    return (
      <div class="card">
        <Empty
          icon="links"
          title={points.length > 0 ? 'No link matches' : 'No link is monitored yet'}
        >
          {points.length === 0 &&
            'A link appears here with the first performance sample that a source reports.'}
        </Empty>
      </div>
    );
  }
  return (
    <>
      <LinkDay key={`${chosen.source}/${chosen.point}`} point={chosen} />
      {points.length > 1 && (
        <div class="card">
          <table class="stacks">
            <thead>
              <tr>
                <th>Link</th>
                <th class="w-fifth">Near end</th>
                <th class="w-fifth">Far end</th>
                <th class="w-10 right">Last sample</th>
              </tr>
            </thead>
            <tbody>
              {rowsOfPage(shown).map((point) => (
                <PointRow key={point.index} point={point} chosen={point === chosen} />
              ))}
            </tbody>
          </table>
          <Pager total={shown.length} />
        </div>
      )}
    </>
  );
}

export function LinksView(): VNode {
  const points = useResource<PointJson[]>('/pm/points', { every: 5000 });
  const all = points.data ?? [];
  const note = `${plural(all.length, 'link')} monitored, ${count(all.filter(isDown).length)} unavailable`;
  return (
    <>
      <PageHead title="Links" note={all.length > 0 && note}>
        {all.length > 1 && <Search label="Filter links" />}
      </PageHead>
      <Loaded resource={points}>{(data) => <Links points={data} />}</Loaded>
    </>
  );
}
