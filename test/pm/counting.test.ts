import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Threshold } from '../../src/pm/end-registers.ts';
import { type Mode, PointCounter } from '../../src/pm/point.ts';
import type { End, Register } from '../../src/pm/register.ts';

const T0 = Date.UTC(2026, 2, 14, 9) / 1000;
const CLEAN = 0;
const ES = 1;
const SES = 500;
const DEFECT = -1;
/** Errored blocks of 1,000; null is a missing second. */
type Input = (number | null)[];
const times = (count: number, what: number | null): Input => Array(count).fill(what);

function counter(mode: Mode = 'unidirectional', thresholds: Threshold[] = []) {
  const closed: Record<End, Register[]> = { near: [], far: [] };
  const said: string[] = [];
  const point = new PointCounter(
    { alarmed: [] },
    { mode, thresholds, collects: () => true },
    {
      turned: (end, period, register) =>
        void (period === '15m' && register && closed[end].push(register)),
      report: (_, { kind, counter, time }) =>
        void said.push(
          `${kind} ${counter} in ${Math.ceil((time - T0 + (kind === 'clear' ? 0 : 1)) / 900)}`,
        ),
      availability: (direction, unavailable, time) =>
        void said.push(`${direction} ${unavailable ? 'down' : 'up'} at ${time - T0}`),
    },
  );
  const add = (end: End, time: number, what: number | null | undefined) =>
    typeof what === 'number' &&
    point.add(end, { time, blocks: 1000, errored: Math.max(0, what), defect: what === DEFECT });
  const feed = (near: Input, far: Input = [], from = T0) => {
    for (let at = 0; at < Math.max(near.length, far.length); at++) {
      add('near', from + at, near[at]);
      add('far', from + at, far[at]);
    }
  };
  const open = (end: End = 'near') => point.state[end]?.registers.open['15m'];
  return { point, add, feed, open, closed, said };
}

describe('counting', () => {
  const anySes = [{ period: '15m', counter: 'ses', level: 1 } as const];

  test.each<[string, Input, Partial<Register>, string[]]>([
    ['9 SES', times(9, SES), { es: 9, ses: 9, uas: 0 }, ['event ses in 1']],
    ['10 SES', times(10, SES), { es: 0, ses: 0, uas: 10 }, ['near down at 0', 'near up at 10']],
    [
      '15 SES, 5 clean, 3 SES',
      [...times(15, SES), ...times(5, CLEAN), ...times(3, SES)],
      { es: 0, uas: 23 },
      ['near down at 0', 'near up at 23'],
    ],
    ['299 of 1,000', [299], { es: 1, ses: 0, bbe: 299, esb: 1 }, []],
    ['300 of 1,000', [300], { es: 1, ses: 1, bbe: 0, esb: 0 }, ['event ses in 1']],
    [
      'two defects and one block',
      [DEFECT, DEFECT, ES, DEFECT],
      { es: 4, ses: 3, fc: 2, esa: 1, bbe: 1 },
      ['event ses in 1'],
    ],
    [
      'a missing second in a run',
      [...times(6, SES), null, ...times(6, SES)],
      { ses: 12, uas: 0, suspect: true },
      ['event ses in 1'],
    ],
  ])('%s', (_, input, counts, reports) => {
    const { feed, open, said } = counter('unidirectional', anySes);
    feed([...input, ...times(10, CLEAN)]);
    expect(open()).toMatchObject({ suspect: false, ...counts });
    expect(said).toEqual(reports);
  });

  const near = [...times(4, CLEAN), ES, ES, ES, ...times(15, CLEAN)];
  const far = [...times(12, SES), ...times(10, CLEAN)];

  test('12 far SES with 3 near ES, unidirectional', () => {
    const { feed, open } = counter();
    feed(near, far);
    expect([open('near'), open('far')]).toMatchObject([
      { es: 3, uas: 0 },
      { es: 0, uas: 12 },
    ]);
  });

  test.each(['interleaved', 'one end after the other'])('the same, bidirectional, %s', (order) => {
    const { feed, open, said } = counter('bidirectional');
    if (order !== 'interleaved') feed(near);
    feed(near, far);
    expect([open('near'), open('far')]).toMatchObject([
      { es: 0, uas: 12 },
      { es: 0, uas: 12 },
    ]);
    expect(said).toEqual(['both down at 0', 'both up at 12']);
  });

  test('runs of 2 to 9 SES are recorded', () => {
    const { feed, point } = counter();
    feed([
      SES,
      CLEAN,
      SES,
      SES,
      ES,
      ...times(9, SES),
      CLEAN,
      ...times(10, SES),
      ...times(10, CLEAN),
    ]);
    expect(point.state.near?.registers.severeRuns).toEqual([
      { start: T0 + 2, length: 2 },
      { start: T0 + 5, length: 9 },
    ]);
  });

  test('a repeated second counts once, and counters saturate', () => {
    const { point, open } = counter();
    const second = { time: T0, blocks: 2 ** 40, errored: 2 ** 32, defect: false };
    expect([point.add('near', second), point.add('near', second)]).toEqual([true, false]);
    expect(open()).toMatchObject({ es: 1, bbe: 2 ** 32 - 1 });
  });

  test('a window that no sample passes closes as suspect after an hour, with its last seconds', () => {
    const { feed, point, closed, add } = counter();
    feed([...times(100, CLEAN), SES, SES]);
    point.expire(T0 + 900 + 3599);
    expect(closed.near).toEqual([]);
    point.expire(T0 + 900 + 3600);
    expect(closed.near).toMatchObject([{ start: T0, ses: 2, suspect: true }]);
    expect(add('near', T0 + 899, ES)).toBe(false);
  });
});

describe('threshold reports', () => {
  const windows = (...counts: number[]) => [
    ...counts.flatMap((es) => [...times(es, ES), ...times(900 - es, CLEAN)]),
    CLEAN,
  ];
  const transient = { period: '15m', counter: 'es', level: 10 } as const;

  test('transient', () => {
    const { feed, said } = counter('unidirectional', [transient]);
    feed(windows(12, 11, 5, 2, 10));
    expect(said).toEqual(['event es in 1', 'event es in 2', 'event es in 5']);
  });

  test('standing', () => {
    const { feed, said } = counter('unidirectional', [{ ...transient, reset: 2 }]);
    feed(windows(12, 11, 5, 2, 10));
    expect(said).toEqual(['raise es in 1', 'clear es in 4', 'raise es in 5']);
  });

  test('neither a suspect window nor one with unavailable time clears', () => {
    const { feed, said } = counter('unidirectional', [{ ...transient, reset: 2 }]);
    const input = windows(12, 0, 0, 0);
    input[1000] = null;
    input.fill(SES, 2000, 2010);
    feed(input);
    expect(said.filter((line) => line.includes('es in'))).toEqual([
      'raise es in 1',
      'clear es in 4',
    ]);
  });
});

describe('cumulative counters', () => {
  const after = (...readings: [time: number, blocks: number, errored: number][]) => {
    const { point, open } = counter();
    for (const [time, blocks, errored] of readings)
      point.addTotals('near', { time: T0 + time, blocks, errored, defect: false }, 32);
    return open();
  };
  const TOP = 2 ** 32;

  test('wrap', () => {
    expect(after([-1, TOP - 1500, TOP - 2], [0, TOP - 500, TOP - 2], [1, 500, 3])).toMatchObject({
      seconds: 2,
      es: 1,
      bbe: 5,
      suspect: false,
    });
  });

  test('a reset, even near the top, invents no errors and makes the window suspect', () => {
    expect(
      after([-1, TOP - 9e6, 77], [0, TOP - 9e6 + 1000, 77], [1, 400, 0], [2, 1400, 2]),
    ).toMatchObject({ seconds: 2, es: 1, bbe: 2, suspect: true });
  });

  test('a clean interval is exact; errors in a longer one are an estimate', () => {
    expect(after([-1, 0, 0], [9, 10_000, 0])).toMatchObject({ seconds: 10, es: 0, suspect: false });
    expect(after([-1, 0, 0], [9, 10_000, 3])).toMatchObject({
      seconds: 10,
      es: 3,
      bbe: 3,
      suspect: true,
    });
  });
});

/** Which seconds are unavailable, found by looking ahead in the whole sequence. */
function unavailableSeconds(input: Input): boolean[] {
  const severe = (what: number) => what === DEFECT || what >= 300;
  let down = false;
  return input.map((_, at) => {
    const ten = input.slice(at, at + 10);
    if (ten.length === 10 && ten.every((what) => what !== null && severe(what) !== down))
      down = !down;
    return down;
  });
}

function plainCount(input: Input, down: boolean[], from: number) {
  const windows = new Map<
    number,
    { start: number; seconds: number; es: number; ses: number; bbe: number; uas: number }
  >();
  input.forEach((what, at) => {
    if (what === null) return;
    const start = Math.floor((from + at) / 900) * 900;
    const counts = windows.get(start) ?? { start, seconds: 0, es: 0, ses: 0, bbe: 0, uas: 0 };
    windows.set(start, counts);
    counts.seconds++;
    if (down[at]) counts.uas++;
    else if (what !== CLEAN) {
      counts.es++;
      if (what === DEFECT || what >= 300) counts.ses++;
      else counts.bbe += what;
    }
  });
  return [...windows.values()].map((counts) => ({ ...counts, suspect: counts.seconds < 900 }));
}

test('the streaming counter equals a plain count over the whole sequence', () => {
  const stretch = fc.tuple(
    fc.integer({ min: 1, max: 14 }),
    fc.constantFrom(CLEAN, CLEAN, ES, 299, 300, SES, DEFECT, null),
  );
  const input = fc
    .array(stretch, { minLength: 5, maxLength: 30 })
    .map((all) => all.flatMap(([count, what]) => times(count, what)));
  let outagesAcrossWindows = 0;
  fc.assert(
    fc.property(
      input,
      input,
      fc.nat(90),
      fc.boolean(),
      (someNear, someFar, lead, bidirectional) => {
        const length = Math.max(someNear.length, someFar.length);
        const [near, far] = [someNear, someFar].map((each) => [
          ...each,
          ...times(length - each.length, CLEAN),
        ]) as [Input, Input];
        const from = T0 + 900 - lead;
        const { feed, point, closed } = counter(bidirectional ? 'bidirectional' : 'unidirectional');
        feed(near, far, from);
        point.expire(T0 + 86_400);
        const down = { near: unavailableSeconds(near), far: unavailableSeconds(far) };
        const either = down.near.map((each, at) => each || down.far[at]!);
        if (down.near[lead - 1] && down.near[lead]) outagesAcrossWindows++;
        expect(closed.near).toMatchObject(
          plainCount(near, bidirectional ? either : down.near, from),
        );
        expect(closed.far).toMatchObject(plainCount(far, bidirectional ? either : down.far, from));
      },
    ),
    { seed: 6, numRuns: 1000 },
  );
  expect(outagesAcrossWindows).toBeGreaterThan(50);
});
