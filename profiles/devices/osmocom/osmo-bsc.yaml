description: The control interface of osmo-bsc, Osmocom's GSM base station controller
checked: osmo-bsc with a virtual base station
protocol: osmocom
number: 6
poll: 5s

variables:
  msc: 0

# A variable with $bts is asked of each station, and one with $unreported of those whose link is unknown.
send:
  poll:
    - number-of-bts
    - msc.$msc.connection_status
    - bts.$bts.oml-connection-state
    - rate_ctr.abs.bts.$unreported.oml_fail
    - bts.$unreported.rf_states
    - bts.$bts.rf_state

catalogue:
  abis-link:
    trap: 1
    severity: critical
    eventType: communicationsAlarm
    probableCause: lossOfSignal
    text: The Abis link to the base station is down
    repairAdvice: Check the station's power and its transmission path.
  rsl-link:
    trap: 2
    eventType: communicationsAlarm
    probableCause: communicationsSubsystemFailure
    text: A transceiver has no signalling link
    repairAdvice: Check that the station has as many transceivers as the controller expects.
  rf-state:
    trap: 3
    eventType: equipmentAlarm
    probableCause: transceiverFailure
    text: The station is unlocked but not operational
    repairAdvice: Read the station's log for a failed transceiver.
  msc-link:
    trap: 4
    severity: critical
    eventType: communicationsAlarm
    probableCause: communicationsSubsystemFailure
    text: The link to the MSC is down
    repairAdvice: Check the MSC and the signalling transfer point.
  out-of-service:
    trap: 5
    eventType: communicationsAlarm
    probableCause: unavailable
    text: The station is out of service, and the controller cannot say why
    repairAdvice: If nobody has locked the station, check its power and its transmission path.

# Every station passes through these states as it starts, so they must last.
readings:
  oml:
    alarm: rsl-link
    limits: { severity: minor, equal: degraded, samples: 24, clearSamples: 1 }
  rf:
    alarm: rf-state
    # A station that is locked, or whose RF is turned off, is not a fault.
    limits: { severity: major, equal: "inoperational,unlocked,on", samples: 3, clearSamples: 1 }
  service:
    alarm: out-of-service
    limits: { severity: warning, equal: locked or cut off, samples: 3, clearSamples: 1 }

messages:
  - variable: bts.$bts.oml-connection-state
    where: { value: disconnected }
    raise: { code: abis-link, resource: bts.$bts }
    reading: { name: oml, resource: bts.$bts, value: $value, severity: critical }
  - variable: bts.$bts.oml-connection-state
    where: { value: [connected, degraded] }
    clear: { code: abis-link, resource: bts.$bts }
    reading: { name: oml, resource: bts.$bts, value: $value }
  - variable: bts.$bts.oml-connection-state
    where: { value: unknown }
    reading: { name: oml, resource: bts.$bts, value: "" }
  - variable: bts.$bts.oml-connection-state
    understood: false
    reading: { name: oml, resource: bts.$bts, value: $value }

  # `link` is what can be told of a link that the station's model does not report.
  - { variable: bts.$bts.rf_states, ignore: true }
  - { variable: rate_ctr.abs.bts.$bts.oml_fail, ignore: true }
  - variable: bts.$bts.rf_state
    where: { link: lost }
    raise: { code: abis-link, resource: bts.$bts }
    continue: true
  - variable: bts.$bts.rf_state
    where: { link: up }
    clear: { code: abis-link, resource: bts.$bts }
    continue: true
  - variable: bts.$bts.rf_state
    where: { link: unknown, value: ["inoperational,locked,on"] }
    reading:
      - { name: service, resource: bts.$bts, value: locked or cut off }
      - { name: rf, resource: bts.$bts, value: $value }
  - variable: bts.$bts.rf_state
    has: link
    reading: { name: service, resource: bts.$bts, value: "link $link" }
    continue: true
  - variable: bts.$bts.rf_state
    reading: { name: rf, resource: bts.$bts, value: $value }

  - variable: msc.$msc.connection_status
    where: { value: connected }
    clear: { code: msc-link, resource: msc.$msc }
  - variable: msc.$msc.connection_status
    raise: { code: msc-link, resource: msc.$msc }

  # These speak of all stations or all links at once; a poll finds which.
  - where: { variable: [bts_connection_status, msc_connection_status] }
    refresh: true

examples:
  - input: |
      GET_REPLY 1 bts.0.oml-connection-state disconnected
      GET_REPLY 2 bts.0.oml-connection-state degraded
      GET_REPLY 3 bts.0.oml-connection-state connected
    expect:
      - { kind: raise, resource: bts.0, type: abis-link, severity: critical }
      - { id: bts.0/oml, states: disconnected, status: non-recoverable }
      - { kind: clear, resource: bts.0, type: abis-link }
      - { states: degraded }
      - { kind: clear, resource: bts.0, type: abis-link }
      - { states: connected }
  - input: |
      GET_REPLY 1 bts.0.rf_state operational,unlocked,on
      GET_REPLY 2 bts.0.rf_state inoperational,locked,off
      GET_REPLY 3 bts.0.rf_state inoperational,locked,off
      GET_REPLY 4 bts.0.rf_state inoperational,locked,off
    expect: [{ id: bts.0/rf, status: ok }, { status: ok }, { status: ok }, { status: ok }]
  - input: |
      TRAP 0 bts_connection_status disconnected
      GET_REPLY 1 msc.0.connection_status disconnected
    expect: [{ kind: refresh }, { kind: raise, resource: msc.0, type: msc-link }]
