/** The alarm list, each alarm's history, and the alarm log. No table has a second index to keep up. */
export const LOG_TABLES = `
CREATE TABLE alarm (
  id    INTEGER PRIMARY KEY,
  entry TEXT NOT NULL
) STRICT;

-- The states before the present one, which is in alarm.entry.
CREATE TABLE alarm_status_change (
  alarm    INTEGER NOT NULL,
  number   INTEGER NOT NULL,
  time     REAL NOT NULL,
  severity TEXT NOT NULL,
  text     TEXT NOT NULL,
  PRIMARY KEY (alarm, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE alarm_operator_change (
  alarm  INTEGER NOT NULL,
  number INTEGER NOT NULL,
  change TEXT NOT NULL,
  PRIMARY KEY (alarm, number)
) STRICT, WITHOUT ROWID;

-- start counts the bytes of all earlier records, so the log's size needs no scan.
CREATE TABLE alarm_log (
  seq    INTEGER PRIMARY KEY,
  start  INTEGER NOT NULL,
  time   REAL NOT NULL,
  record TEXT NOT NULL
) STRICT;
`;
