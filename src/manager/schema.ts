import type { Checks, Migrations } from '../journal/database.ts';
import { RECORD_TABLES } from '../journal/records.ts';
import { FLEET_TABLES } from './fleet/schema.ts';

export const STORE_FILE = 'manager.db';

/** The key of an alarm is its site's id times this, plus its own id. */
export const SITE_SPAN = 2 ** 32;

/** The list may be ahead of the history, so a row also tells what was last emitted about it. */
const EMITTED_COLUMNS = `
  ALTER TABLE alarms ADD COLUMN emitted INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE alarms ADD COLUMN emittedActive INTEGER NOT NULL DEFAULT 0;
  UPDATE alarms SET emittedActive = NOT cleared;
`;

export const MIGRATIONS: Migrations = [
  `${RECORD_TABLES};
  CREATE TABLE sites (id INTEGER PRIMARY KEY, name TEXT NOT NULL, record TEXT NOT NULL) STRICT;

  -- All that was emitted. The body is its JSON line, and "at" is steady time. Sites and alarms
  -- may lag behind it: see saver.ts.
  CREATE TABLE notifications (
    seq INTEGER PRIMARY KEY, site INTEGER NOT NULL, at REAL NOT NULL, body TEXT NOT NULL
  ) STRICT;

  -- Confirmed traps that wait for an earlier one, or that came after their place was skipped.
  CREATE TABLE unapplied (
    site INTEGER NOT NULL, epoch INTEGER NOT NULL, managerIndex INTEGER NOT NULL,
    position INTEGER NOT NULL, late INTEGER NOT NULL, at REAL NOT NULL, content TEXT NOT NULL,
    PRIMARY KEY (site, epoch, managerIndex, position)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX late_by_age ON unapplied (at) WHERE late;

  -- "position" is that of the last trap about the alarm, and "body" the last notification.
  CREATE TABLE alarms (
    key INTEGER PRIMARY KEY, position INTEGER NOT NULL, cleared INTEGER NOT NULL, severity TEXT,
    raisedAt TEXT NOT NULL, changedAt TEXT NOT NULL, operatorState TEXT, at REAL NOT NULL,
    body TEXT NOT NULL
  ) STRICT;`,
  [EMITTED_COLUMNS, FLEET_TABLES].join(''),
];

/** Of the history, a start reads only what the sites' records may lag behind. */
export const CHECKS: Checks = [
  'SELECT 1 FROM sites WHERE NOT json_valid(record)',
  'SELECT 1 FROM unapplied WHERE NOT json_valid(content)',
  'SELECT 1 FROM alarms WHERE NOT json_valid(body)',
  `SELECT 1 FROM notifications WHERE NOT json_valid(body) AND seq >
    (SELECT coalesce(max(CAST(value AS INTEGER)), 0) FROM records WHERE kind = 'saved')`,
];
