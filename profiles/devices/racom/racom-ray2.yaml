# Its MIB has the layout of the RAy3's, under another root.
description: RACOM RAy2 and RAy10 microwave radios
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: racom-ray3

recognise:
  sysObjectID: 1.3.6.1.4.1.33555.1
  answers: 1.3.6.1.4.1.33555.1

objects:
  ray3: 1.3.6.1.4.1.33555.1
  systemStatus: { oid: ray3.1.3.1, labels: { 0: na, 1: ok, 2: warning, 3: alarm } }
  lineStatus:
    { oid: ray3.1.3.2, labels: { 0: na, 1: ok, 2: analyzer, 3: connecting, 4: searching } }
  rfPowerStatus: { oid: ray3.1.3.4, labels: { 0: na, 1: ok, 2: fail } }
  alarmSnr: { oid: ray3.1.8.5, labels: { 0: na, 1: up, 2: down, 3: ack } }
  rfPowerConfigured: ray3.2.1.12
  snr: ray3.3.2.2

maps:
  summary: { warning: warning, alarm: major }

messages:
  # A RAy10's other traps tell only a reading, and are events.
  - trap: [ray3.10.1, ray3.10.2, ray3.11.1, ray3.11.2, ray3.11.3, ray3.11.4, ray3.11.5, ray3.11.6,
           ray3.11.7, ray3.11.8, ray3.11.9, ray3.11.10, ray3.11.11, ray3.11.12, ray3.11.13]
    sets: varbinds

  - get: [lineStatus.0, rfPowerStatus.0, alarmSnr.0, snr.0]
    list: whole
    raise:
      - &line { state: $lineStatus, fault: [connecting, searching], code: los,
          text: The far end is disconnected, qualifier: alarmPeerDisconnected }
      - &amplifier { state: $rfPowerStatus, fault: fail, code: transmitter,
          text: The power amplifier has failed }
      - { state: $alarmSnr, fault: [up, ack], code: errors, severity: minor,
          text: The signal's quality is low }
    reading: &snr { name: SNR, like: quality, value: $snr, scale: 0.1 }

  # A RAy10 gives its objects without the final ".0".
  - get: [productName, serialNumber, swVer, systemStatus, lineStatus, rfPowerStatus, rss, snr,
          rfPowerConfigured, netBitrate, txFreq, rxFreq, temperatureRadio, temperatureModem,
          voltageUnit]
    list: whole
    identity: { manufacturer: RACOM, model: $productName, serial: $serialNumber, firmware: $swVer }
    raise:
      - *line
      - *amplifier
      - { state: $systemStatus, code: summary, severity: "${state:summary|cleared}" }
    reading:
      - { name: Receive level, like: rx-level, value: $rss, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $rfPowerConfigured }
      - *snr
      - { name: Capacity, like: rate, value: $netBitrate, scale: 0.001 }
      - { name: Transmit frequency, like: radio-frequency, value: $txFreq, scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $rxFreq, scale: 0.001 }
      - { name: Radio temperature, like: celsius, value: $temperatureRadio, scale: 0.01 }
      - { name: Modem temperature, like: celsius, value: $temperatureModem, scale: 0.01 }
      - { name: Supply voltage, like: voltage, value: $voltageUnit, scale: 0.1 }

examples:
  - input: 1.3.6.1.4.1.33555.1.11.5 alarmSnr.0=up
    expect: { kind: raise, type: errors, severity: minor }
