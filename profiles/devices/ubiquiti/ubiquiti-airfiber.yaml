# Its sysObjectID is that of its SNMP agent, which other products share.
description: Ubiquiti airFiber 5, 11 and 24 radios
checked: "Recording: readings. MIB only: the link's state. It declares no traps"
extends: link-state
recognise:
  answers: 1.3.6.1.4.1.41112.1.3

objects:
  ubntAirFIBER: 1.3.6.1.4.1.41112.1.3
  txPower: ubntAirFIBER.1.1.9
  rxCapacity: ubntAirFIBER.2.1.5
  txCapacity: ubntAirFIBER.2.1.6
  radio0TempC: ubntAirFIBER.2.1.8
  radio1TempC: ubntAirFIBER.2.1.10
  rxPower0: ubntAirFIBER.2.1.11
  rxPower1: ubntAirFIBER.2.1.14
  radioLinkState: { oid: ubntAirFIBER.2.1.26, labels: { 0: down, 1: up } }
  fwVersion: { oid: ubntAirFIBER.2.1.40, fixed: true }

messages:
  - walk: [fwVersion, radioLinkState, rxPower0, radio0TempC, rxPower1, radio1TempC, txPower,
           rxCapacity, txCapacity]
    resource: radio/$index
    list: whole
    identity: { manufacturer: Ubiquiti, model: airFiber radio, firmware: $fwVersion }
    raise:
      - { state: $radioLinkState, fault: down, code: los, text: The radio link is down }
    reading:
      - { name: Chain 0 receive level, like: rx-level, value: $rxPower0 }
      - { name: Radio 0 temperature, like: celsius, value: $radio0TempC }
      - { name: Chain 1 receive level, like: rx-level, value: $rxPower1 }
      - { name: Radio 1 temperature, like: celsius, value: $radio1TempC }
      - { name: Transmit power, like: tx-level, value: $txPower }
      - { name: Receive capacity, like: rate, value: $rxCapacity, scale: 1e-6 }
      - { name: Transmit capacity, like: rate, value: $txCapacity, scale: 1e-6 }

examples:
  - input: |
      radioLinkState.1=down
    expect:
      - { kind: raise, type: los, severity: critical, text: The radio link is down }
