description: DragonWave Horizon Duo microwave radios
checked: "Neither: its OIDs and scales are those that LibreNMS polls"
extends: link-state

recognise:
  sysObjectID: 1.3.6.1.4.1.7262.2.3
  answers: 1.3.6.1.4.1.7262.2.3

objects:
  duo: 1.3.6.1.4.1.7262.2.3
  serial: { oid: duo.1.6.1.2, fixed: true }
  firmware: { oid: duo.1.6.2.1, fixed: true }
  rxLevel: duo.5.2.2.1.4
  snr: duo.5.2.2.1.9
  txPower: duo.5.4.1.1.10
  port1Down: { oid: duo.7.3.1.9, labels: &alarm { 1: off, 2: on } }
  lossOfSignal: { oid: duo.7.4.1.1.1.2, labels: *alarm }

messages:
  - get: [serial.0, firmware.0, port1Down.0]
    list: whole
    identity: { manufacturer: DragonWave, model: Horizon Duo, serial: $serial, firmware: $firmware }
    raise: { state: $port1Down, fault: on, code: link-down, text: Ethernet port 1 is down }

  - walk: [lossOfSignal, rxLevel, snr, txPower]
    resource: modem/$index
    label: Modem $index
    reading:
      - { name: Receive level, like: rx-level, value: $rxLevel, scale: 0.1 }
      - { name: SNR, like: quality, value: $snr, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $txPower, scale: 0.1 }
    continue: true

  - walk: [lossOfSignal, rxLevel, snr, txPower]
    resource: modem/$index
    label: Modem $index
    list: whole
    where: { index: 1 }
    raise: &los { state: $lossOfSignal, fault: on, code: los }

  # A link with one carrier leaves the second modem idle.
  - walk: [lossOfSignal, rxLevel, snr, txPower]
    resource: modem/$index
    label: Modem $index
    list: whole
    once: { lossOfSignal: off }
    raise: *los

examples:
  - input: lossOfSignal.1=on
    expect: { kind: raise, type: los, text: "Modem 1: Loss of signal" }
