description: DragonWave Horizon Compact Plus microwave radios
checked: "Neither: its OIDs and scales are those that LibreNMS polls"
extends: link-state

recognise:
  sysObjectID: 1.3.6.1.4.1.7262.2.5
  answers: 1.3.6.1.4.1.7262.2.5

objects:
  compactPlus: 1.3.6.1.4.1.7262.2.5
  firmware: { oid: compactPlus.1.3.2.1.1.3, fixed: true }
  portState: { oid: compactPlus.3.1.2.1.2, labels: { 1: down, 2: up } }
  rxLevel: compactPlus.4.2.1.1.3
  snr: compactPlus.4.2.1.1.8
  txPower: compactPlus.4.4.1.1.7
  temperature: compactPlus.4.4.1.1.11
  lossOfSignal: { oid: compactPlus.5.3.1.3.13, labels: &alarm { 1: off, 2: on } }
  temperatureAlarm: { oid: compactPlus.5.3.1.3.24, labels: *alarm }

messages:
  - get: [firmware.1, lossOfSignal.1, temperatureAlarm.1, rxLevel.1, snr.1, txPower.1,
          temperature.1]
    list: whole
    identity: { manufacturer: DragonWave, model: Horizon Compact Plus, firmware: $firmware }
    raise:
      - { state: $lossOfSignal, fault: on, code: los }
      - { state: $temperatureAlarm, fault: on, code: temperature }
    reading:
      - { name: Receive level, like: rx-level, value: $rxLevel, scale: 0.1 }
      - { name: SNR, like: quality, value: $snr, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $txPower, scale: 0.1 }
      - { name: Temperature, like: celsius, value: $temperature, scale: 0.1 }

  - walk: portState
    resource: port/$index
    label: Port $index
    list: whole
    once: { portState: up }
    raise: { state: $portState, fault: down, code: link-down, operatorClears: true }

examples:
  - input: lossOfSignal.1=on
    expect: { kind: raise, type: los, severity: critical }
