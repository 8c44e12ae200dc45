/** The alarm log and each alarm's history. */
export const LOG_TABLES = '';
