import { hostname } from 'node:os';
import type { Endpoint } from '../../model/endpoint.ts';
import { type Logger, scopedLogger } from '../../model/logger.ts';
import { type CorbaSettings, corbaSection } from './config.ts';
import type { CorbaCore } from './context.ts';
import { dnValue, type Origin } from './events.ts';
import { type Caller, ObjectAdapter } from './orb/adapter.ts';
import { AllowList } from './orb/allow-list.ts';
import { HIGHEST_MINOR, type Ior, makeIor } from './orb/ior.ts';
import type { Interface } from './orb/module.ts';

/** What the parts of the IRP agent share. A reload changes it in place. */
export class Agent implements Origin {
  readonly core: CorbaCore;
  readonly log: Logger;
  readonly adapter: ObjectAdapter;
  settings!: CorbaSettings;
  allowed!: AllowList;
  systemDn!: string;
  version!: string;
  /** Where the server listens. */
  bound: Endpoint = { host: '', port: 0 };

  constructor(core: CorbaCore) {
    this.core = core;
    this.log = scopedLogger(core.log, 'corba');
    this.adapter = new ObjectAdapter(this.log);
    this.takeConfig();
  }

  takeConfig(): void {
    const { corba, site } = this.core.config;
    this.settings = corba ?? corbaSection.parse({});
    this.allowed = new AllowList(this.settings.allow);
    this.systemDn = this.settings.systemDn ?? `ManagedElement=${dnValue(site)}`;
    this.version = this.settings.alarmVersion;
  }

  /** The address that references give. On a wildcard, the one that a caller dialled is best. */
  advertised(caller?: Caller): Endpoint {
    const { advertise } = this.settings;
    const wildcard = /^[0.:]+$/.test(this.bound.host);
    const own = wildcard ? (caller?.localAddress ?? hostname()) : this.bound.host;
    return { host: advertise?.host ?? own, port: advertise?.port || this.bound.port };
  }

  referenceTo(type: Interface, key: string, caller?: Caller): Ior {
    const profile = { minor: HIGHEST_MINOR, key: Buffer.from(key), charset: this.settings.codeSet };
    return makeIor(type.id, [{ ...this.advertised(caller), ...profile }]);
  }
}
