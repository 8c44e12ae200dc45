import * as z from 'zod';
import { takingVariables, UserDocument } from './document.ts';
import { path } from './values.ts';

/** The `state` of a gateway's or manager's configuration. */
export function readStateDir(file: string): string {
  return UserDocument.read(file).parse(takingVariables(z.looseObject({ state: path() }))).state;
}
