/** Each feed has its own range of keys in both tables: its id times 2^40, plus a number. */
export const FEED_SPAN = 2 ** 40;

export const OUTBOX_TABLES = `
  CREATE TABLE outbox (
    key INTEGER PRIMARY KEY, -- the number is the position
    at INTEGER NOT NULL,     -- steady time
    total INTEGER NOT NULL,  -- bytes of this feed's entries up to and with this one
    alarm INTEGER NOT NULL,  -- 0 for an event, -1 for listRebuilt
    body TEXT NOT NULL       -- the notification, as JSON
  );
  CREATE TABLE reported (
    key INTEGER PRIMARY KEY, -- the number is the alarm's id
    body TEXT NOT NULL       -- the latest notification about it
  );
`;
