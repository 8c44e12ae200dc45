/** Reading a configuration ten times as large, in each of YAML's forms. */
import { parseConfig } from '../../src/gateway/config.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { alternate, median, type Row, type Suite, timed } from '../harness.ts';
import { YAML_FORMS } from '../yaml-forms.ts';

const VALUES = 12_000;

const reading = (text: string) => (): Promise<number> =>
  timed(async () => {
    try {
      parseConfig(text);
    } catch (error) {
      if (!(error instanceof TraplineError)) throw error;
    }
  });

const siteWith = (count: number): string =>
  `site: a\nstate: s\nsources:\n${Array.from(
    { length: count },
    (_, n) => `  - { name: s${n}, type: ipmi, host: h${n}, user: u, password: p }\n`,
  ).join('')}rules:\n${Array.from(
    { length: count },
    (_, n) => `  - { match: { source: s${n} }, transient: { activeFor: 5s } }\n`,
  ).join('')}`;

export const run: Suite = async ({ rounds }): Promise<Row[]> => {
  const row = async (work: string, small: string, large: string): Promise<Row> => {
    await reading(small)();
    const figures = await alternate(rounds, reading(large), reading(small));
    return { work, unit: 'ms', peerName: 'a tenth of it', target: { atMost: 15 }, ...figures };
  };
  const forms: Row[] = [];
  for (const [name, form] of Object.entries(YAML_FORMS)) {
    const work = `Reading ${10 * VALUES} values in the worst of ${Object.keys(YAML_FORMS).length} forms`;
    forms.push({ ...(await row(work, form(VALUES), form(10 * VALUES))), note: name });
  }
  const growth = ({ ours, peer }: Row): number => median(ours) / median(peer);
  return [
    await row('Reading 1,000 sources and 1,000 rules', siteWith(100), siteWith(1000)),
    forms.reduce((worst, each) => (growth(each) > growth(worst) ? each : worst)),
  ];
};
