/** Part of the store's second migration. */
export const FLEET_TABLES = `
  -- What users did at the manager. "site" is empty for what concerns no site.
  CREATE TABLE actions (
    id INTEGER PRIMARY KEY, site TEXT NOT NULL, state TEXT NOT NULL, record TEXT NOT NULL
  ) STRICT;
  CREATE INDEX actions_by_site ON actions (site, id);
  CREATE INDEX actions_by_state ON actions (state, id);

  -- Where each site's notifications lie in each span of the history: see history-index.ts.
  CREATE TABLE history_spans (
    span INTEGER PRIMARY KEY, earliest TEXT NOT NULL, latest TEXT NOT NULL
  ) STRICT;
  CREATE TABLE history_sites (
    span INTEGER NOT NULL, site TEXT NOT NULL, offsets BLOB NOT NULL, PRIMARY KEY (span, site)
  ) STRICT, WITHOUT ROWID;
`;
