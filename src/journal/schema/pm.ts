/** Closed performance windows. Keys begin with the time, so that a quarter hour's rows share pages. */
export const PM_TABLES = `
  CREATE TABLE pm_register (
    period INTEGER NOT NULL, -- in seconds
    start INTEGER NOT NULL,  -- in seconds since 1970
    point INTEGER NOT NULL,  -- its index
    far INTEGER NOT NULL,
    seconds INTEGER NOT NULL,
    suspect INTEGER NOT NULL,
    es INTEGER NOT NULL,
    ses INTEGER NOT NULL,
    bbe INTEGER NOT NULL,
    uas INTEGER NOT NULL,
    esa INTEGER NOT NULL,
    esb INTEGER NOT NULL,
    fc INTEGER NOT NULL,
    PRIMARY KEY (period, start, point, far)
  ) WITHOUT ROWID;
  CREATE TABLE pm_tidemark (
    period INTEGER NOT NULL,
    start INTEGER NOT NULL,
    reading INTEGER NOT NULL, -- its index
    min REAL,
    max REAL,
    suspect INTEGER NOT NULL,
    PRIMARY KEY (period, start, reading)
  ) WITHOUT ROWID;
`;
