import type { Agent } from './agent.ts';
import {
  EPIRP,
  InvalidIrpVersion,
  InvalidRequestedParameters,
  UnknownIrpReference,
} from './idl/entry-point-irp.ts';
import type { ServantOf } from './orb/adapter.ts';
import { parseReference, stringifyIor, targetsOf } from './orb/ior.ts';
import type { Interface } from './orb/module.ts';
import { checkVersion, methodsOf } from './parameters.ts';

const ENTRY_POINT_VERSION = '32.363 V6.3';

/** An object that has a fixed key, which is also its id in the outline. */
export interface WellKnown {
  key: string;
  type: Interface;
  versions(): readonly string[];
}

function keyIn(reference: string): string | undefined {
  try {
    return targetsOf(parseReference(reference))[0].key.toString('latin1');
  } catch {
    return undefined;
  }
}

function entryPointServant(agent: Agent, objects: readonly WellKnown[]): ServantOf<typeof EPIRP> {
  return {
    get_IRP_outline: ({ iRPVersion }) => {
      // A manager may pass the entry point's own version.
      const all = iRPVersion === '' || iRPVersion === ENTRY_POINT_VERSION;
      const irpList = objects
        .map(({ key, versions }) => ({
          irpId: key,
          irpVersions: versions(),
          irpManagementScope: [agent.systemDn],
        }))
        .filter(({ irpVersions }) => all || irpVersions.includes(iRPVersion));
      if (irpList.length > 0)
        return { result: 'OK', supportedIRPList: [{ systemDN: agent.systemDn, irpList }] };
      throw InvalidIrpVersion.create({
        reason: 'nothing here has that version; an empty one lists them all',
      });
    },

    get_IRP_reference: ({ systemDn, irpId }, caller) => {
      const object = objects.find(({ key }) => key === irpId);
      if (object && systemDn === agent.systemDn) {
        return {
          result: 'OK',
          iRPReference: stringifyIor(agent.referenceTo(object.type, object.key, caller)),
        };
      }
      const ids = objects.map(({ key }) => key).join(', ');
      throw InvalidRequestedParameters.create({
        reason: `the system is "${agent.systemDn}", and its IRPs are ${ids}`,
      });
    },

    release_IRP_reference: ({ iRPReference }) => {
      const released = keyIn(iRPReference);
      if (objects.some(({ key }) => key === released)) return { result: 'OK' };
      throw UnknownIrpReference.create({ reason: 'get_IRP_reference gives no such reference' });
    },

    get_EP_IRP_versions: () => ({ result: [ENTRY_POINT_VERSION] }),

    get_EP_IRP_operations_profile: ({ iRPVersion }) => {
      checkVersion(iRPVersion, [ENTRY_POINT_VERSION]);
      return { result: methodsOf(EPIRP.operations) };
    },

    // What is served never changes, so there is no notifyIRPInfoChanges.
    get_EP_IRP_notification_profile: ({ iRPVersion }) => {
      checkVersion(iRPVersion, [ENTRY_POINT_VERSION]);
      return { result: [] };
    },
  };
}

/** Later releases spell the operations in lower case. IDL cannot declare both, but both are answered. */
function inBothCases<T extends object>(byName: T): T {
  const lower = Object.entries(byName).map(([name, value]) => [name.toLowerCase(), value]);
  return { ...byName, ...Object.fromEntries(lower) };
}

export function serveEntryPoint(agent: Agent, objects: readonly WellKnown[]): void {
  const type = { ...EPIRP, operations: inBothCases(EPIRP.operations) };
  agent.adapter.activate(EPIRP.name, type, inBothCases(entryPointServant(agent, objects)));
}
