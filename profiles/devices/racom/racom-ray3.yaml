description: RACOM RAy3 microwave radios
checked: "Recording: readings. MIB only: alarms and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.33555.4
  answers: 1.3.6.1.4.1.33555.4

objects:
  ray3: 1.3.6.1.4.1.33555.4
  productName: { oid: ray3.1.1.1, fixed: true }
  serialNumber: { oid: ray3.1.1.2, fixed: true }
  swVer: { oid: ray3.1.2.2, fixed: true }
  lineStatusII:
    { oid: ray3.1.3.8, labels: { 0: na, 1: setup, 2: single, 3: connecting, 4: authorizing, 5: ok,
      6: analyzer } }
  temperatureModem: ray3.1.4.1
  temperatureRadio: ray3.1.4.2
  voltageUnit: ray3.1.4.3
  alarmTemperature: { oid: ray3.1.8.1, labels: &AlarmState { 0: na, 1: up, 2: down, 3: ack } }
  alarmVoltageLow: { oid: ray3.1.8.2, labels: *AlarmState }
  alarmVoltageHigh: { oid: ray3.1.8.3, labels: *AlarmState }
  alarmRss: { oid: ray3.1.8.4, labels: *AlarmState }
  alarmBer: { oid: ray3.1.8.6, labels: *AlarmState }
  alarmPeerDisconnected: { oid: ray3.1.8.7, labels: *AlarmState }
  alarmEth1Down: { oid: ray3.1.8.8, labels: *AlarmState }
  alarmEth2Down: { oid: ray3.1.8.9, labels: *AlarmState }
  alarmNetBitrate: { oid: ray3.1.8.11, labels: *AlarmState }
  alarmWifiOn: { oid: ray3.1.8.12, labels: *AlarmState }
  alarmMse: { oid: ray3.1.8.13, labels: *AlarmState }
  rxFreq: ray3.2.1.3
  txFreq: ray3.2.1.4
  netBitrate: ray3.2.1.13
  rfPowerCurrent: ray3.2.1.17
  rss: ray3.3.2.1
  mse: ray3.3.2.12
  tr3TemperatureAlarm: ray3.12.0.1
  tr3VoltageLowAlarm: ray3.12.0.2
  tr3VoltageHighAlarm: ray3.12.0.3
  tr3RssAlarm: ray3.12.0.4
  tr3MseAlarm: ray3.12.0.5
  tr3BerAlarm: ray3.12.0.6
  tr3AirDisconnect: ray3.12.0.7
  tr3AirConnect: ray3.12.0.8
  tr3Eth1LinkDown: ray3.12.0.9
  tr3Eth21LinkDown: ray3.12.0.10
  tr3NetBitrate: ray3.12.0.11
  tr3WifiOn: ray3.12.0.12

messages:
  - trap: [tr3TemperatureAlarm, tr3VoltageLowAlarm, tr3VoltageHighAlarm, tr3RssAlarm, tr3MseAlarm,
           tr3BerAlarm, tr3AirDisconnect, tr3AirConnect, tr3Eth1LinkDown, tr3Eth21LinkDown,
           tr3NetBitrate, tr3WifiOn]
    sets: varbinds

  # An alarm that somebody has acknowledged on the radio is still there.
  - get: [productName.0, serialNumber.0, swVer.0, alarmPeerDisconnected.0, lineStatusII.0,
          alarmRss.0, alarmMse.0, alarmBer.0, alarmNetBitrate.0, alarmTemperature.0,
          alarmVoltageLow.0, alarmVoltageHigh.0, alarmEth1Down.0, alarmEth2Down.0, alarmWifiOn.0,
          rss.0, rfPowerCurrent.0, mse.0, netBitrate.0, txFreq.0, rxFreq.0, temperatureRadio.0,
          temperatureModem.0, voltageUnit.0]
    list: whole
    identity: { manufacturer: RACOM, model: $productName, serial: $serialNumber, firmware: $swVer }
    raise:
      - { state: $alarmPeerDisconnected, fault: [up, ack], code: los,
          text: The far end is disconnected }
      - { state: $lineStatusII, fault: [single, connecting, authorizing], code: los,
          text: The far end is disconnected, qualifier: alarmPeerDisconnected }
      - { state: $alarmRss, fault: [up, ack], code: rx-level }
      - { state: $alarmMse, fault: [up, ack], code: errors, severity: minor,
          text: The signal's quality is low }
      - { state: $alarmBer, fault: [up, ack], code: errors }
      - { state: $alarmNetBitrate, fault: [up, ack], code: errors, severity: minor,
          text: The link's capacity is reduced }
      - { state: $alarmTemperature, fault: [up, ack], code: too-hot }
      - { state: $alarmVoltageLow, fault: [up, ack], code: power-supply,
          text: The supply voltage is low }
      - { state: $alarmVoltageHigh, fault: [up, ack], code: power-supply,
          text: The supply voltage is high }
      - { state: $alarmEth1Down, fault: [up, ack], code: link-down, text: Ethernet port 1 is down }
      - { state: $alarmEth2Down, fault: [up, ack], code: link-down, text: Ethernet port 2 is down }
      - { state: $alarmWifiOn, fault: [up, ack], code: maintenance, text: The service Wi-Fi is on }
    reading:
      - { name: Receive level, like: rx-level, value: $rss, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $rfPowerCurrent }
      - { name: MSE, like: quality, value: $mse, scale: 0.1 }
      - { name: Capacity, like: rate, value: $netBitrate, scale: 0.001 }
      - { name: Transmit frequency, like: radio-frequency, value: $txFreq, scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $rxFreq, scale: 0.001 }
      - { name: Radio temperature, like: celsius, value: $temperatureRadio, scale: 0.01 }
      - { name: Modem temperature, like: celsius, value: $temperatureModem, scale: 0.01 }
      - { name: Supply voltage, like: voltage, value: $voltageUnit, scale: 0.1 }

examples:
  - input: |
      alarmRss.0=up
      tr3RssAlarm rss.0=-533 alarmRss.0=down
    expect:
      - { kind: raise, type: rx-level, severity: major, text: The received signal is weak }
      - { kind: clear, type: rx-level }
      - { id: Receive level, value: -53.3 }
