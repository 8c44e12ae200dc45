import * as z from 'zod';
import { UserDocument } from './document.ts';
import { path } from './values.ts';

/** The `state` of a gateway's or manager's configuration. */
export function readStateDir(file: string): string {
  return UserDocument.read(file).parse(z.looseObject({ state: path() })).state;
}
