/**
 * osmo-bsc calls the link of a station on an E1 line `unknown`. When that link is lost it marks the
 * transceivers as locked, just as an operator would, so the state alone cannot tell the two apart.
 */
export type LinkVerdict = 'up' | 'lost' | 'unknown';

interface Station {
  /** The controller's count of lost links, now and when the station was last operational. */
  failures?: number;
  failuresInService?: number;
  /** No transceiver has a signalling link. */
  unsignalled?: boolean;
}

const VARIABLE = /^(?:rate_ctr\.abs\.)?bts\.(\d{1,5})\.(.*)/;

export class UnreportedLinks {
  readonly #stations = new Map<number, Station>();

  has(station: number): boolean {
    return this.#stations.has(station);
  }

  /** Takes any variable. For the `rf_state` of such a station, gives what is known of its link. */
  take(variable: string, value: string): LinkVerdict | undefined {
    const [, number, name] = VARIABLE.exec(variable) ?? [];
    const station = this.#stations.get(Number(number));
    if (name === 'oml-connection-state') {
      if (value === 'unknown') this.#stations.set(Number(number), station ?? {});
      else this.#stations.delete(Number(number));
    }
    if (!station) return undefined;
    if (name === 'oml_fail' && /^\d+$/.test(value)) station.failures = Number(value);
    if (name === 'rf_states') station.unsignalled = /rsl-down/.test(value) && !/rsl-up/.test(value);
    if (name !== 'rf_state') return undefined;
    if (value.startsWith('operational')) {
      station.failuresInService = station.failures;
      return 'up';
    }
    if (station.unsignalled) return 'lost';
    if (station.failuresInService === undefined) return 'unknown';
    return station.failures === station.failuresInService ? 'up' : 'lost';
  }
}
