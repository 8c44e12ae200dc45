/** Performance registers. */
export const PM_TABLES = '';
