description: Cambium PTP 600 radios. They have no alarms but those of their interfaces
checked: "Neither: its OIDs and scales are those that LibreNMS polls"
extends: link-state

recognise:
  sysObjectID: 1.3.6.1.4.1.17713.6
  answers: 1.3.6.1.4.1.17713.6

objects:
  ptp: 1.3.6.1.4.1.17713.6
  receivePower: ptp.12.1
  transmitPower: ptp.12.3
  receiveDataRate: ptp.20.1
  transmitDataRate: ptp.20.2

messages:
  - get: [receivePower.0, transmitPower.0, receiveDataRate.0, transmitDataRate.0]
    identity: { manufacturer: Cambium Networks }
    reading:
      - { name: Receive level, like: rx-level, value: $receivePower, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $transmitPower, scale: 0.1 }
      - { name: Receive capacity, like: rate, value: $receiveDataRate, scale: 0.001 }
      - { name: Transmit capacity, like: rate, value: $transmitDataRate, scale: 0.001 }

examples:
  - input: receivePower.0=-612
    expect: { name: Receive level, value: -61.2 }
