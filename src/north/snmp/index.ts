import type { Part } from '../../core.ts';
import {
  AUTHENTICATION_FAILURE,
  COLD_START,
  SNMP_TRAP_ENTERPRISE,
} from '../../snmp/notification.ts';
import type { Oid } from '../../snmp/oid.ts';
import { SnmpAgent } from './agent/agent.ts';
import { bootEngine } from './agent/engine.ts';
import { Throttle } from './agent/throttle.ts';
import type { SnmpCore } from './context.ts';
import type { Delivery } from './contracts.ts';
import { serveControls } from './control/index.ts';
import { ConfigChangeNotifier } from './entity/config-change.ts';
import type { EquipmentContext } from './entity/context.ts';
import { Entities } from './entity/entities.ts';
import { ENTITY_OBJECTS } from './entity/entity-mib.ts';
import { startDelivery } from './managers/index.ts';
import { SYSTEM_OBJECTS, SystemGroup } from './mibs/system.ts';
import { CORE_OBJECTS, EQUIPMENT_OBJECTS } from './mibs/trapline-mib.ts';
import { serveManagerRequests } from './operate/index.ts';
import { TrapReceiver } from './receiver.ts';
import { Rmon } from './rmon/rmon.ts';
import { rmonObjects } from './rmon/rmon-mib.ts';
import { addSnmpStatus } from './status.ts';

const AUTHENTICATION_TRAP_PERIOD = 10_000;

/** Serves everything about alarms, equipment and RMON. */
function serveObjects(core: SnmpCore, agent: SnmpAgent): Part {
  const entities = new Entities(core);
  const notifier = new ConfigChangeNotifier(core);
  const equipment: EquipmentContext = { core, entities, upTime: (at) => agent.upTime(at) };
  const rmon = new Rmon(core, agent);
  for (const each of CORE_OBJECTS) agent.serve(each, core);
  for (const each of EQUIPMENT_OBJECTS) agent.serve(each, equipment);
  agent.serveStandard(ENTITY_OBJECTS, equipment);
  agent.serveStandard(rmonObjects(rmon), rmon);
  const controls = serveControls(core, agent);
  rmon.configure(agent.config.rmon);
  return {
    reload: async (): Promise<void> => rmon.configure(agent.config.rmon),
    async stop(): Promise<void> {
      for (const each of [controls, rmon, notifier, entities]) each.stop();
    },
  };
}

/** Serves SNMPv2-MIB, and sends its two notifications. */
function serveSystem(core: SnmpCore, agent: SnmpAgent, delivery: Delivery): SystemGroup {
  const system = new SystemGroup(core, agent);
  const throttle = new Throttle(core.clock, AUTHENTICATION_TRAP_PERIOD);
  const announce = (trapOid: Oid): void =>
    delivery.announce({
      trapOid,
      upTime: agent.upTime(),
      agentAddress: agent.address,
      varbinds: [{ oid: SNMP_TRAP_ENTERPRISE, type: 'oid', value: agent.root }],
    });
  agent.serveStandard(SYSTEM_OBJECTS, system);
  agent.dispatcher.authenticationFailures.add(() => {
    if (system.setting('authenticationTraps') && throttle.allows())
      announce(AUTHENTICATION_FAILURE);
  });
  announce(COLD_START);
  return system;
}

/** AgentX, loaded while it is configured. */
function agentxOnDemand(core: SnmpCore, system: SystemGroup): Part {
  let agentx: Part | undefined;
  const stop = async (): Promise<void> => {
    await agentx?.stop();
    agentx = undefined;
  };
  const reload = async (): Promise<void> => {
    if (!core.config.agentx) return stop();
    agentx ??= new (await import('./agentx/index.ts')).Agentx(core, system);
    await agentx.reload();
  };
  return { reload, stop };
}

/** Starts the agent, the receiver of equipment's traps, delivery to the managers, and AgentX. */
export async function startSnmp(core: SnmpCore): Promise<Part> {
  const agent = new SnmpAgent(core, await bootEngine(core, 'agent'));
  const receiver = new TrapReceiver(core);
  // In the order of reloading: first those that can find a port in use.
  const parts: Part[] = [
    agent,
    receiver,
    serveObjects(core, agent),
    serveManagerRequests(core, agent),
  ];
  const removeStatus = addSnmpStatus(core.api, agent, receiver);
  const reload = async (): Promise<void> => {
    for (const part of parts) await part.reload();
  };
  const stop = async (): Promise<void> => {
    agent.dispatcher.isServing = false;
    removeStatus();
    for (const part of parts.toReversed()) await part.stop();
  };
  try {
    await reload();
    const delivery = await startDelivery(core, agent);
    parts.push(delivery);
    const agentx = agentxOnDemand(core, serveSystem(core, agent, delivery));
    parts.push(agentx);
    agent.dispatcher.isServing = true;
    await agentx.reload();
  } catch (error) {
    await stop();
    throw error;
  }
  return { reload, stop };
}
