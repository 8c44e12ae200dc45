description: Ericsson MINI-LINK outdoor radios with PT-RADIOLINK-MIB. They have no alarms but those of their interfaces
checked: "Neither: its OIDs and scales are those that LibreNMS polls"
extends: link-state

recognise:
  sysObjectID: 1.3.6.1.4.1.193.223.2
  answers: 1.3.6.1.4.1.193.223.2.7

objects:
  radioLink: 1.3.6.1.4.1.193.223.2.7.1.1
  inputPower: { oid: radioLink.1, syntax: number }
  outputPower: { oid: radioLink.2, syntax: number }
  txFrequency: { oid: radioLink.10, fixed: true }
  rxFrequency: { oid: radioLink.13, fixed: true }
  snir: { oid: radioLink.43, syntax: number }
  txCapacity: radioLink.46

messages:
  - get: sysDescr.0
    identity: { manufacturer: Ericsson }

  - walk: [inputPower, outputPower, snir, txCapacity, txFrequency, rxFrequency]
    resource: radio/$index
    reading:
      - { name: Receive level, like: rx-level, value: $inputPower }
      - { name: Transmit power, like: tx-level, value: $outputPower }
      - { name: SNIR, like: quality, value: $snir }
      - { name: Transmit capacity, like: rate, value: $txCapacity, scale: 0.001 }
      - { name: Transmit frequency, like: radio-frequency, value: $txFrequency, scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $rxFrequency, scale: 0.001 }

examples:
  - input: inputPower.1="-47.5"
    expect: { name: Receive level, value: -47.5 }
