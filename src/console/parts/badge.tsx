import type { VNode } from 'preact';
import type { Status } from '../../model/equipment.ts';
import { statusWord } from '../../model/health.ts';
import type { Severity } from '../../model/severity.ts';
import { words } from '../format.ts';

const CIRCLE = 'M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1z';
const BANG = 'M8 4.8v3.7M8 11.1v.1';

// Each tone has its own outline, so that none rests on colour: [shape, mark].
const GLYPHS = {
  critical: ['M5 .8h6L15.2 5v6L11 15.2H5L.8 11V5z', 'M5.6 5.6l4.8 4.8M10.4 5.6l-4.8 4.8'],
  major: ['M8 .8l7.8 13.7H.2z', 'M8 6v3.4M8 12v.1'],
  minor: ['M8 .2 15.8 8 8 15.8.2 8z', BANG],
  warning: ['M1.5 1.5h13v13h-13z', BANG],
  indeterminate: [CIRCLE, 'M6.2 6.3a1.8 1.8 0 1 1 1.8 2v.5M8 11.4v.1'],
  unreachable: [CIRCLE, 'M4.8 11.2l6.4-6.4'],
  good: [CIRCLE, 'M5 8.2l2.1 2.1L11 6'],
  quiet: [CIRCLE, 'M5 8h6'],
} as const;

export type Tone = keyof typeof GLYPHS;

export function Glyph({ tone }: { tone: Tone }): VNode {
  const [shape, mark] = GLYPHS[tone];
  return (
    <svg class={`glyph ${tone}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={shape} />
      <path d={mark} class="mark" />
    </svg>
  );
}

/** A sensor's, part's or source's status, in the word that its alarm has. */
export function StatusBadge(props: {
  status: Status;
  severity?: Severity;
  subject?: string;
}): VNode {
  const word = statusWord(props.status, props.severity);
  const tone = word === 'ok' ? 'good' : word === 'unknown' ? 'indeterminate' : word;
  const { subject } = props;
  return (
    <Badge tone={tone} label={subject ? (word === 'ok' ? subject : `${subject}: ${word}`) : word} />
  );
}

/** A state as shape, colour and word. The word is the tone's own unless given. */
export function Badge({ tone, label = tone }: { tone: Tone; label?: string }): VNode {
  return (
    <span class={`badge ${tone}`}>
      <Glyph tone={tone} />
      {label === 'ok' ? 'OK' : words(label)}
    </span>
  );
}
