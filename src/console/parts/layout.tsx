import type { ComponentChildren, VNode } from 'preact';
import { address } from '../address.ts';
import { link, serverNow } from '../connection.ts';
import { dateTime, sentence, span, timeOfDay } from '../format.ts';
import type { Resource } from '../resource.ts';
import { Icon, type IconName } from './icon.tsx';

export function PageHead(props: {
  title: string;
  note?: ComponentChildren;
  top?: boolean;
  children?: ComponentChildren;
}): VNode {
  // On a site's page the site's name is the heading.
  const Heading = address.value.site && !props.top ? 'h2' : 'h1';
  return (
    <header class="page-head">
      <div>
        <Heading>{props.title}</Heading>
        <p>{props.note}</p>
      </div>
      {props.children}
    </header>
  );
}

export function Empty(props: {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="empty">
      <Icon name={props.icon} />
      <h2>{props.title}</h2>
      <p>{props.children}</p>
    </div>
  );
}

/** Why a manager gave something other than the site's own present answer. */
export function StaleNotice({
  resource: { stale, asOf },
}: {
  resource: Resource<unknown>;
}): VNode | null {
  if (!stale) return null;
  return (
    <p class="notice mild" role="status">
      {asOf ? `The site does not answer. This is as of ${dateTime(asOf)}.` : `${stale}.`}
    </p>
  );
}

/** Draws a resource's data, and marks it as stale while it cannot be read again. */
export function Loaded<T>(props: {
  resource: Resource<T>;
  children(data: T): ComponentChildren;
}): VNode {
  const { data, error, asOf } = props.resource;
  return (
    <>
      {error && (
        <p class="notice failure" role="status">
          {data === undefined ? sentence(error) : `Not current: ${error}`}
        </p>
      )}
      {!error && <StaleNotice resource={props.resource} />}
      {data === undefined ? (
        !error && <p class="loading">Loading…</p>
      ) : (
        <div class={error || asOf ? 'loaded stale' : 'loaded'}>{props.children(data)}</div>
      )}
    </>
  );
}

export function Ago({ time }: { time: string | null | undefined }): VNode {
  if (!time) return <span class="muted">never</span>;
  const age = serverNow() - Date.parse(time);
  const relative = age < 5000 ? 'just now' : `${span(age)} ago`;
  // "Just now" on a page that has lost its connection would look live.
  const absolute = Math.abs(age) < 12 * 3_600_000 ? timeOfDay(time) : dateTime(time).slice(0, 10);
  return (
    <time dateTime={time} title={dateTime(time)}>
      {link.value === 'lost' || age < -60_000 ? absolute : relative}
    </time>
  );
}

export type Fact = [name: string, value: ComponentChildren];

/** Names and values; those without a value are left out. `figures` sets them large, in a row. */
export function Facts({ facts, figures }: { facts: Fact[]; figures?: boolean }): VNode {
  return (
    <dl class={figures ? 'figures' : 'facts'}>
      {facts
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Brand({ title, note }: { title: string; note: string }): VNode {
  return (
    <div class="brand">
      <img src="icon.svg" width="32" height="32" alt="" />
      <div>
        <strong title={title}>{title}</strong>
        <small>{note}</small>
      </div>
    </div>
  );
}
