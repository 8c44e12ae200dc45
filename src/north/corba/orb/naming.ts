// The part of the OMG Naming Service that registering an object needs.
import { type ClientOptions, RemoteObject } from './client.ts';
import { UserException } from './exceptions.ts';
import { type Ior, reference } from './ior.ts';
import { Module } from './module.ts';
import { string } from './types.ts';

const cosNaming = new Module('omg.org', 'CosNaming');
const Name = cosNaming.sequence(
  'Name',
  cosNaming.struct('NameComponent', { id: string, kind: string }),
);
const AnyObject = reference(new Module('omg.org', 'CORBA').nameOf('Object'));
const ALREADY_BOUND = cosNaming.nameOf('NamingContext/AlreadyBound').id;

const NamingContext = cosNaming.interface('NamingContext', {
  bind_new_context: { in: { n: Name }, out: { result: AnyObject }, raises: [] },
  rebind: { in: { n: Name, obj: AnyObject }, out: {}, raises: [] },
});

/** A naming service, by its root context. */
export class NamingService {
  readonly #root: RemoteObject<typeof NamingContext.operations>;

  constructor(root: Ior, options: ClientOptions) {
    this.#root = new RemoteObject(NamingContext, root, options);
  }

  /** Binds objects below `context`, making it if need be. Every name has an empty kind. */
  async bind(context: readonly string[], objects: Readonly<Record<string, Ior>>): Promise<void> {
    const path = context.map((id) => ({ id, kind: '' }));
    try {
      for (let depth = 1; depth <= path.length; depth++) {
        await this.#root.call('bind_new_context', { n: path.slice(0, depth) }).catch((error) => {
          if (!(error instanceof UserException && error.repositoryId === ALREADY_BOUND))
            throw error;
        });
      }
      for (const [id, obj] of Object.entries(objects)) {
        await this.#root.call('rebind', { n: [...path, { id, kind: '' }], obj });
      }
    } finally {
      this.#root.disconnect();
    }
  }

  close(): void {
    this.#root.close();
  }
}
