/** What `${field:map}` can look a value up in. */
import { mergeEntries } from './library.ts';
import type { ProfileFile } from './schema.ts';
import type { Lookup, Maps } from './template.ts';

const LONGEST_SEARCHED = 512;
/** A shorter word of a phrase must be found whole: `los` is not in `loss`. */
const SHORTEST_STEM = 4;

/** `rxPowerLOW_2` gives `rx`, `Power`, `LOW` and `2`. */
function wordsOf(text: string): string[] {
  const word = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\d+/gu;
  return text.slice(0, LONGEST_SEARCHED).match(word) ?? [];
}

/** A name or label as plain words: `radioVCOFail` gives `radio VCO fail`. */
export function plainWords(text: string): string {
  return wordsOf(text)
    .map((word) => (/^\p{Lu}{2}/u.test(word) ? word : word.toLowerCase()))
    .join(' ');
}

function exact(table: Record<string, string>): Lookup {
  const folded = new Map(Object.entries(table).map(([key, value]) => [key.toLowerCase(), value]));
  return (text) => folded.get(text.toLowerCase());
}

/** Gives the first key of which a phrase has all its words in the text, in any order. */
function byPhrases(table: Record<string, string[]>): Lookup {
  const lower = (text: string): string[] => wordsOf(text).map((word) => word.toLowerCase());
  const phrases = Object.entries(table).flatMap(([key, list]) =>
    list.map((phrase) => ({ key, stems: lower(phrase) })),
  );
  return (text) => {
    const words = lower(text);
    const found = (stem: string): boolean =>
      words.some((word) => (stem.length < SHORTEST_STEM ? word === stem : word.startsWith(stem)));
    return phrases.find(({ stems }) => stems.length > 0 && stems.every(found))?.key;
  };
}

/** The maps of a profile's files, the oldest first. `words` is always there. */
export function mapsOf(files: readonly ProfileFile[]): Maps {
  const maps = new Map<string, Lookup>([['words', plainWords]]);
  for (const [name, table] of mergeEntries(files.map((file) => file.phrases))) {
    maps.set(name, byPhrases(table));
  }
  for (const [name, table] of mergeEntries(files.map((file) => file.maps))) {
    maps.set(name, exact(table));
  }
  return maps;
}
