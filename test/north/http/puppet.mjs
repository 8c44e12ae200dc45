// A driver that does nothing but hand its context to the test in the same process.
export function createDriver({ name }, context) {
  return {
    start() {
      globalThis.puppets = { ...globalThis.puppets, [name]: context };
    },
    async stop() {},
  };
}
