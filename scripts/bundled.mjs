/**
 * The npm packages that the build puts into dist/. Every gateway loads these, and resolving their
 * hundreds of files costs more time and memory than running them.
 * @type {readonly string[]}
 */
export const BUNDLED = ['commander', 'hono', 'mqtt', 'pino', 'yaml', 'zod'];
