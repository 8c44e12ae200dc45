# Its sysObjectID is Net-SNMP's.
description: Teltonika RUTX routers, and others with RutOS 7, by SNMP
checked: "Recording: a RUTX11's readings. MIB only: faults. Its traps carry nothing, and are events"
extends: link-state
recognise:
  answers: 1.3.6.1.4.1.48690.2.2.1

objects:
  teltonika: 1.3.6.1.4.1.48690
  serial: { oid: teltonika.1.1, fixed: true }
  productCode: { oid: teltonika.1.3, fixed: true }
  fwVersion: { oid: teltonika.1.6, fixed: true }
  mSimState: teltonika.2.2.1.9
  mSignal: { oid: teltonika.2.2.1.12, syntax: number }
  mOperator: teltonika.2.2.1.13
  mConnectionState: teltonika.2.2.1.15
  mConnectionType: teltonika.2.2.1.16
  mTemperature: { oid: teltonika.2.2.1.17, syntax: number }
  mSINR: { oid: teltonika.2.2.1.19, syntax: number }
  mRSRP: { oid: teltonika.2.2.1.20, syntax: number }
  mRSRQ: { oid: teltonika.2.2.1.21, syntax: number }

messages:
  - get: [productCode.0, serial.0, fwVersion.0]
    identity: { manufacturer: Teltonika, model: $productCode, serial: $serial,
        firmware: $fwVersion }

  - walk: [mSignal, mRSRP, mRSRQ, mSINR, mTemperature, mOperator, mConnectionType]
    resource: modem/$index
    label: Modem $index
    continue: true
    reading:
      - { name: Signal, like: rx-level, value: $mSignal }
      - { name: RSRP, like: rx-level, value: $mRSRP }
      - { name: RSRQ, like: quality, value: $mRSRQ }
      - { name: SINR, like: quality, value: $mSINR }
      - { name: Temperature, like: celsius, value: $mTemperature, scale: 0.1 }
      - { name: Operator, like: state, value: $mOperator }
      - { name: Network, like: state, value: $mConnectionType }

  # A router that has never had a SIM uses a wired link.
  - walk: [mSimState, mConnectionState]
    resource: modem/$index
    label: Modem $index
    list: whole
    once: { mSimState: inserted }
    raise:
      - { state: $mConnectionState, good: Connected, code: link-down,
          text: There is no mobile data }
      - { state: $mSimState, good: inserted, code: missing, text: The SIM is missing }

examples:
  - input: |
      mConnectionState.1=Disconnected mSimState.1=inserted
    expect:
      - { kind: raise, type: link-down, severity: major, text: "Modem 1: There is no mobile data" }
