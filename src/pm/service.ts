// PLACEHOLDER
export type PmService = object;
