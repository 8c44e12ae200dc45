import * as z from 'zod';
import { text } from '../../config/values.ts';
import type { Job } from '../../model/storage.ts';
import type { AlarmContext } from '../context.ts';
import type { AlarmList } from '../list.ts';
import type { Operations } from '../operations.ts';
import type { AlarmControls } from '../service.ts';
import type { Views } from '../views.ts';

/** What the routes of this area work with. */
export interface RouteContext {
  readonly core: AlarmContext;
  readonly list: AlarmList;
  readonly operations: Operations;
  readonly controls: AlarmControls;
  readonly views: Views;
  /** Commits an operator's request, or rejects. */
  change<T>(job: Job<T>): Promise<T>;
}

/** The most rows that `limit` may ask for. Without it an answer is streamed whole. */
export const LARGEST_PAGE = 10_000;

export const nameParameter = z.object({ name: text({ max: 255 }) });
