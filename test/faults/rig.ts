import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SimulatedBmc } from '../../src/demo/bmc/index.ts';
import { Mosquitto } from '../support/mosquitto.ts';
import { freePort, until } from '../support/process.ts';
import { Consumer } from './consumer.ts';
import { Dice } from './dice.ts';
import { type Disk, limitedDisk, tmpfsDisk } from './disks.ts';
import { Plant, Server } from './equipment.ts';
import { DatagramLink, StreamLink } from './links.ts';
import { holds, judgeList, judgePushes, judgeStore, readStore, type Verdict } from './oracle.ts';
import { copyProduct, type PlantName } from './product.ts';
import { Service } from './service.ts';
import { Radio, Switch, Webhook } from './surroundings.ts';

export interface RigOptions {
  /** An empty folder, which gets the state and the logs. */
  dir: string;
  seed: number;
  corba?: boolean;
  /** Puts the gateway's state on a tmpfs. */
  tmpfs?: boolean;
  /** SNMPv3 with authentication and privacy, in the place of v1 traps and v2c informs. */
  v3?: boolean;
  /** Adds a serial and an SNMP source, a manager that is reached by two paths, and its webhook. */
  wide?: boolean;
  /** The share of datagrams that each manager's link loses from start to end. */
  loss?: number;
  plant?: PlantName;
  /** What goes in front of the command of the service with this name, at each start. */
  prefix?(name: string): string[];
}

/** The settings that a reload changes. Another `keepalive` or `poll` restarts that source. */
export interface Tuning {
  window: number;
  reorders: boolean;
  keepalive: string;
  poll: string;
}

export interface ManagerEnd {
  name: 'traps' | 'informs' | 'paths';
  service: Service;
  link: DatagramLink;
  /** With `link`, one for each of its entries in `managers`. */
  links: DatagramLink[];
  port: number;
  state: string;
  store: string;
  /** The highest `seq` that it has printed. */
  printed: number;
}

export interface GatewayStatus {
  epoch: number;
  managers: { name: string; backlog: number }[];
  sources: { name: string; state: string }[];
  [field: string]: unknown;
}

const communitiesOf = (name: string) => ({ community: 'traps', ackCommunity: `ack-${name}` });
const userOf = (name: string) => ({
  ...{ name, auth: 'sha256', authKey: `the key of ${name}` },
  ...{ priv: 'aes', privKey: `the other key of ${name}` },
});

/** A site and its managers as real processes, with a link that can fail between each pair. */
export class Rig {
  readonly options: RigOptions;
  /** Crashes, and whatever else went wrong that the oracle cannot see. */
  readonly problems: string[] = [];
  readonly managers: ManagerEnd[] = [];
  readonly configFile: string;
  readonly stateDir: string;
  gateway!: Service;
  broker!: Mosquitto;
  brokerLink!: StreamLink;
  plant!: Plant;
  server!: Server;
  bmcLink!: DatagramLink;
  consumer: Consumer | undefined;
  surroundings: { radio: Radio; switch: Switch; webhook: Webhook } | undefined;
  ports = { snmp: 0, corba: 0, traps: 0 };
  readonly #closers: (() => unknown)[] = [];

  /** Call `start`, and `close` whether or not that succeeds. */
  constructor(options: RigOptions) {
    this.options = options;
    this.configFile = join(options.dir, 'trapline.yaml');
    this.stateDir = join(options.dir, 'disk/state');
  }

  dice(name: string): Dice {
    return new Dice(this.options.seed, name);
  }

  /** Resolves once every source is read and every manager listens. */
  async start() {
    const { dir, corba, tmpfs, plant } = this.options;
    mkdirSync(dir, { recursive: true });
    const executable = copyProduct(join(dir, 'product'), plant);
    this.broker = await Mosquitto.start(dir);
    this.#closers.push(() => this.broker.stop('SIGKILL'));
    this.brokerLink = await StreamLink.start(this.broker.port);
    this.plant = new Plant(this.broker, this.dice('plant'));
    this.server = new Server(await SimulatedBmc.start(), this.dice('server'));
    this.#closers.push(
      () => this.brokerLink.close(),
      () => this.server.bmc.close(),
    );
    this.bmcLink = await DatagramLink.start(this.server.bmc.options.port, this.dice('IPMI'));
    this.#closers.push(() => this.bmcLink.close());
    this.ports = { snmp: await freePort(), corba: await freePort(), traps: await freePort() };
    for (const name of ['traps', 'informs'] as const) await this.#addManager(name, executable);
    if (this.options.wide) {
      const [radio, webhook] = [await Radio.start(this.dice('radio')), await Webhook.start()];
      const lan = new Switch(this.ports.traps, this.dice('switch'));
      this.surroundings = { radio, switch: lan, webhook };
      this.#closers.push(
        () => radio.device.stop(),
        () => lan.close(),
        () => webhook.close(),
      );
      await this.#addManager('paths', executable, [
        { name: 'hook', type: 'webhook', url: webhook.url, batch: 2000 },
      ]);
    }
    if (corba) {
      const consumer = await Consumer.create(dir);
      this.consumer = consumer;
      this.#closers.push(
        () => consumer.link.close(),
        () => consumer.stop(),
      );
      await consumer.start();
    }
    const disk = tmpfs ? await tmpfsDisk(join(dir, 'disk')) : limitedDisk();
    this.#closers.push(() => disk.close());
    this.configure({ window: 256, reorders: true, keepalive: '30s', poll: '1s' });
    const args = ['run', '--config', this.configFile];
    this.gateway = this.#service('gateway', executable, args, / is running/, disk);
    await Promise.all(this.services.map((service) => service.start()));
    await this.consumer?.subscribe(disk.reach(this.stateDir));
    await until(
      async () =>
        (await this.status()).sources.every(
          ({ name, state }) => state === 'up' || name === 'switch',
        ),
      'the sources',
    );
  }

  get services(): Service[] {
    return [this.gateway, ...this.managers.map(({ service }) => service)];
  }

  get said(): number {
    return this.plant.said.length + this.server.said.length;
  }

  /** About how much the slowest manager has; the gateway's own alarms count too. */
  get delivered(): number {
    return Math.min(...this.managers.map(({ printed }) => printed));
  }

  configure({ window, reorders, keepalive, poll }: Tuning) {
    const { v3 } = this.options;
    const timing = { timeout: '300ms', probe: '2s', heartbeat: '1s' };
    const config = {
      site: 'hilltop',
      state: this.stateDir,
      // Retention and the log's wrapping then run all the time, as they do on an old site.
      journal: { keepConfirmed: '5s' },
      log: { maxSize: '2MB' },
      sources: [
        {
          name: 'plant',
          type: 'mqtt',
          url: `mqtt://127.0.0.1:${this.brokerLink.port}`,
          topic: 'site/#',
          keepalive,
        },
        {
          name: 'server',
          type: 'ipmi',
          ...this.server.bmc.options,
          port: this.bmcLink.port,
          poll,
          selPoll: '500ms',
        },
        ...(this.surroundings
          ? [
              {
                name: 'radio',
                type: 'serial',
                path: this.surroundings.radio.device.path,
                profile: 'tl1',
              },
              { name: 'switch', type: 'snmp', host: '127.0.0.1', profile: 'link-state' },
            ]
          : []),
      ],
      snmp: {
        listen: `127.0.0.1:${this.ports.snmp}`,
        users: v3 ? this.managers.map(({ name }) => userOf(name)) : [],
        receive: this.surroundings && {
          listen: `127.0.0.1:${this.ports.traps}`,
          community: Switch.COMMUNITY,
        },
      },
      managers: this.managers.flatMap(({ name, links }) =>
        links.map((link, at) => ({
          name: at === 0 ? name : `${name}-${at + 1}`,
          ...{ address: `127.0.0.1:${link.port}`, window, reorders, ...timing },
          ...(v3 ? { version: 3, user: name } : communitiesOf(name)),
          delivery: name === 'informs' ? 'inform' : 'acknowledged',
        })),
      ),
      corba: this.consumer && {
        listen: `127.0.0.1:${this.ports.corba}`,
        timeout: '3s',
        retry: '1s',
      },
    };
    writeFileSync(`${this.configFile}.new`, JSON.stringify(config, null, 1));
    renameSync(`${this.configFile}.new`, this.configFile);
  }

  /** What `trapline status --json` prints. */
  async status(): Promise<GatewayStatus> {
    const { stdout, stderr } = await this.gateway.command(
      'status',
      '--json',
      '--config',
      this.configFile,
    );
    if (!stdout) throw new Error(`trapline status: ${stderr}`);
    return JSON.parse(stdout);
  }

  /** Waits until each source's last statement has reached the managers, and no backlog is left. */
  async drain(timeout = 120_000) {
    const marks = [this.plant.said.at(-1)?.text, this.server.said.at(-1)?.raw];
    const arrived = ({ store }: ManagerEnd) => marks.every((mark) => !mark || holds(store, mark));
    let progress = { delivered: -1, at: 0 };
    // The other two checks are costly, so they wait for this one.
    const looksDone = () => {
      const { delivered, said } = this;
      if (delivered > progress.delivered) progress = { delivered, at: performance.now() };
      return delivered >= said || performance.now() - progress.at > 1000;
    };
    const settled = async () =>
      looksDone() &&
      !this.surroundings?.switch.busy &&
      this.managers.every(arrived) &&
      (await this.status()).managers.every(({ backlog }) => backlog === 0);
    await until(settled, () => `the managers to get ${this.said}, not ${this.delivered}`, timeout);
  }

  /** Adds a problem for each alarm list that is not what the plant has active. */
  async compareLists() {
    const states = [this.stateDir, ...this.managers.map(({ state }) => state)];
    for (const [at, service] of this.services.entries()) {
      const { stdout } = await service.command('alarms', '--json', '--state', states[at] as string);
      const wrong = judgeList(this.plant.said, JSON.parse(stdout));
      if (wrong.length > 0)
        this.problems.push(`the list of ${service.name} is wrong in ${wrong.slice(0, 3)}`);
      if (this.surroundings)
        await this.#awaitForgetful(service, states[at] as string, this.surroundings);
    }
    const { webhook } = this.surroundings ?? {};
    const last = this.managers.at(-1) as ManagerEnd;
    if (webhook)
      await until(() => (webhook.taken.at(-1)?.seq ?? 0) >= last.printed, 'the webhook', 300_000);
  }

  /** The radio is asked for its alarms only once its line is back, so this may take a moment. */
  async #awaitForgetful(
    service: Service,
    state: string,
    { radio, switch: lan }: NonNullable<Rig['surroundings']>,
  ) {
    const expected = [...radio.active, ...lan.active].sort().join();
    let listed = '';
    const right = async () => {
      const { stdout } = await service.command('alarms', '--json', '--state', state);
      const resources = (JSON.parse(stdout) as { resource: string }[]).map(
        ({ resource }) => resource,
      );
      listed = resources
        .flatMap((resource) => /RADIO-1-\d+|interface\/\d+/.exec(resource) ?? [])
        .sort()
        .join();
      return listed === expected;
    };
    await until(right, () => `${service.name} to list ${expected}, not ${listed}`);
  }

  /** Kills the managers, so that only what they stored counts, and asks the oracle. */
  async judge(): Promise<Record<string, Verdict>> {
    const said = { plant: this.plant.said, server: this.server.said };
    const verdicts: Record<string, Verdict> = {};
    await Promise.all([this.consumer, ...this.services].map((each) => each?.stop()));
    for (const { name, store } of this.managers)
      verdicts[name] = judgeStore(said, readStore(store), name === 'paths');
    if (this.surroundings)
      verdicts.webhook = judgeStore(said, this.surroundings.webhook.taken, true);
    if (this.consumer) verdicts.corba = judgePushes(said, this.consumer.pushes);
    return verdicts;
  }

  async close() {
    for (const close of this.#closers.splice(0).reverse()) await close();
  }

  #service(
    name: string,
    executable: string,
    args: string[],
    ready: RegExp,
    disk: Disk,
    onOutput?: (text: string) => void,
  ) {
    const { dir, prefix } = this.options;
    const onCrash = (report: string) => void this.problems.push(report);
    const service = new Service({
      name,
      dir,
      executable,
      args,
      ready,
      disk,
      onOutput,
      onCrash,
      prefix: () => prefix?.(name) ?? [],
    });
    this.#closers.push(() => service.stop());
    return service;
  }

  async #addManager(name: ManagerEnd['name'], executable: string, outputs: object[] = []) {
    const port = await freePort();
    const state = join(this.options.dir, name);
    const link = await DatagramLink.start(port, this.dice(`datagrams of ${name}`));
    const links = [link];
    if (name === 'paths') links.push(await DatagramLink.start(port, this.dice('the second path')));
    for (const each of links) {
      each.leastLoss = this.options.loss ?? 0;
      this.#closers.push(() => each.close());
    }
    const secrets = this.options.v3 ? { users: [userOf(name)] } : communitiesOf(name);
    writeFileSync(
      `${state}.yaml`,
      JSON.stringify({ listen: `127.0.0.1:${port}`, state, outputs, ...secrets }),
    );
    const args = ['manager', '--json', '--config', `${state}.yaml`];
    const service = this.#service(name, executable, args, /listening/, limitedDisk(), (text) => {
      const seq = /^"seq":(\d+),/.exec(text.slice(text.lastIndexOf('"seq":')))?.[1];
      end.printed = Math.max(end.printed, Number(seq ?? 0));
    });
    const end = {
      name,
      service,
      link,
      links,
      port,
      state,
      store: join(state, 'manager.db'),
      printed: 0,
    };
    this.managers.push(end);
  }
}
