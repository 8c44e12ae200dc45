# No object tells the link's state: a far end that is lost leaves the table.
description: Ubiquiti airFiber 60 radios. They have no alarms but those of their interfaces
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: link-state

recognise:
  answers: 1.3.6.1.4.1.41112.1.11

objects:
  af60: 1.3.6.1.4.1.41112.1.11.1
  frequency: af60.1.2
  model: { oid: af60.2.2, fixed: true }
  firmware: { oid: af60.2.4, fixed: true }
  activeLink: af60.3.1.2
  rssi: af60.3.1.3
  snr: af60.3.1.4
  txCapacity: af60.3.1.7
  rxCapacity: af60.3.1.8

messages:
  - get: [model.0, firmware.0, frequency.0]
    identity: { manufacturer: Ubiquiti, model: $model, firmware: $firmware }
    reading: { name: Frequency, like: radio-frequency, value: $frequency }

  - walk: [rssi, snr, rxCapacity, txCapacity, activeLink]
    resource: station/$index
    reading:
      - { name: Receive level, like: rx-level, value: $rssi }
      - { name: SNR, like: quality, value: $snr }
      - { name: Receive capacity, like: rate, value: $rxCapacity, scale: 0.001 }
      - { name: Transmit capacity, like: rate, value: $txCapacity, scale: 0.001 }
      - { name: Link in use, like: state, value: $activeLink }

examples:
  - input: rssi.2.0.0.0.0.1=-58
    expect: { name: Receive level, value: -58 }
