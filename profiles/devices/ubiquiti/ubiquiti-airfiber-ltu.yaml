# Its sysObjectID is Net-SNMP's.
description: Ubiquiti airFiber 5XHD and LTU radios
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: link-state

recognise:
  answers: 1.3.6.1.4.1.41112.1.10

objects:
  ltu: 1.3.6.1.4.1.41112.1.10.1
  frequency: ltu.2.2
  txEirp: ltu.2.6
  model: { oid: ltu.3.2, fixed: true }
  firmware: { oid: ltu.3.4, fixed: true }
  txCapacity: ltu.4.1.3
  rxCapacity: ltu.4.1.4
  rxPower0: ltu.4.1.5
  rxPower1: ltu.4.1.6
  connected: { oid: ltu.5.5, labels: { 0: disconnected, 1: connected } }

messages:
  - get: [model.0, firmware.0, connected.0, frequency.0, txEirp.0]
    list: whole
    identity: { manufacturer: Ubiquiti, model: $model, firmware: $firmware }
    raise: { state: $connected, fault: disconnected, code: los, text: The radio link is down }
    reading:
      - { name: Frequency, like: radio-frequency, value: $frequency }
      - { name: Transmit EIRP, like: tx-level, value: $txEirp }

  # The index is the far end's MAC address.
  - walk: [rxPower0, rxPower1, rxCapacity, txCapacity]
    resource: station/$index
    reading:
      - { name: Chain 0 receive level, like: rx-level, value: $rxPower0 }
      - { name: Chain 1 receive level, like: rx-level, value: $rxPower1 }
      - { name: Receive capacity, like: rate, value: $rxCapacity, scale: 0.001 }
      - { name: Transmit capacity, like: rate, value: $txCapacity, scale: 0.001 }

examples:
  - input: connected.0=disconnected
    expect: { kind: raise, type: los, severity: critical, text: The radio link is down }
