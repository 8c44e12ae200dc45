/** @returns {Promise<void>} */
export async function buildConsole() {}
