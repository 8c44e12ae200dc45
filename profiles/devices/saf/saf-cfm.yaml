description: SAF Tehnika CFM microwave radios
checked: "Recording: readings and idle alarms. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.7571.100.1.1.2.22
  answers: 1.3.6.1.4.1.7571.100.1.1.2.22

objects:
  mpmux: 1.3.6.1.4.1.7571.100.1.1.2.22
  alarmTrap: mpmux.0.0
  termProduct: { oid: mpmux.1.1, fixed: true }
  termVersion: { oid: mpmux.1.4, fixed: true }
  termOperation: { oid: mpmux.1.5, labels: { 0: none, 1: booting, 2: ok, 3: testing, 4: error } }
  termIduTemperature: mpmux.1.6
  serialNumber: { oid: mpmux.1.13, fixed: true }
  termRf1CablePowerStatus:
    { oid: mpmux.1.14, labels: &termRf1CablePowerStatus { 0: off, 1: ok, 2: short, 3: error,
      4: power-off } }
  termRf2CablePowerStatus: { oid: mpmux.1.15, labels: *termRf1CablePowerStatus }
  power3V3PS1: { oid: mpmux.1.16, syntax: number }
  power5VPS1: { oid: mpmux.1.17, syntax: number }
  powerM5VPS1: { oid: mpmux.1.18, syntax: number }
  powerODU1V: { oid: mpmux.1.19, syntax: number }
  powerODU1I: { oid: mpmux.1.20, syntax: number }
  powerODU1W: { oid: mpmux.1.21, syntax: number }
  power3V3PS2: { oid: mpmux.1.22, syntax: number }
  power5VPS2: { oid: mpmux.1.23, syntax: number }
  powerM5VPS2: { oid: mpmux.1.24, syntax: number }
  powerODU2V: { oid: mpmux.1.25, syntax: number }
  powerODU2I: { oid: mpmux.1.26, syntax: number }
  powerODU2W: { oid: mpmux.1.27, syntax: number }
  berAlarm: mpmux.1.37
  remoteAlarm: mpmux.1.38
  systemAlarm: mpmux.1.39
  bbOperation:
    { oid: mpmux.2.2, labels: { 0: none, 1: booting, 2: ok, 3: testing, 4: loopback,
      5: illegalSpeed, 6: error } }
  bbLoopback: { oid: mpmux.2.5, labels: { 0: off, 1: digital, 2: analog } }
  bbSyncLostAlarm: { oid: mpmux.2.6, labels: &bbSyncLostAlarm { 0: none, 1: on } }
  rf1Operation:
    { oid: mpmux.3.1, labels: &rf1Operation { 0: none, 1: booting, 2: ok, 3: testing, 4: error,
      5: noDataFromODU } }
  rf1Alarm: { oid: mpmux.3.2, labels: *bbSyncLostAlarm }
  rf1TxFrequency: { oid: mpmux.3.6, syntax: number }
  rf1RxFrequency: { oid: mpmux.3.7, syntax: number }
  rf1TxPower: mpmux.3.8
  rf1RxState: { oid: mpmux.3.9, labels: &rf1RxState { 0: low, 1: ok, 2: error, 3: loopback } }
  rf1RxLevel: mpmux.3.10
  rf1CableAttenuation: mpmux.3.11
  rf1TxOut: { oid: mpmux.3.12, labels: &rf1TxOut { 0: error, 1: ok, 2: off } }
  rf1TxPLL: { oid: mpmux.3.13, labels: &rf1TxPLL { 0: error, 1: ok } }
  rf1RxPLL: { oid: mpmux.3.14, labels: *rf1TxPLL }
  rf1OduTemperature: mpmux.3.15
  rf1OduHumidity: { oid: mpmux.3.16, labels: &rf1OduHumidity { 0: low, 1: high } }
  rf2Operation: { oid: mpmux.4.1, labels: *rf1Operation }
  rf2Alarm: { oid: mpmux.4.2, labels: *bbSyncLostAlarm }
  rf2TxFrequency: { oid: mpmux.4.6, syntax: number }
  rf2RxFrequency: { oid: mpmux.4.7, syntax: number }
  rf2TxPower: mpmux.4.8
  rf2RxState: { oid: mpmux.4.9, labels: *rf1RxState }
  rf2RxLevel: mpmux.4.10
  rf2CableAttenuation: mpmux.4.11
  rf2TxOut: { oid: mpmux.4.12, labels: *rf1TxOut }
  rf2TxPLL: { oid: mpmux.4.13, labels: *rf1TxPLL }
  rf2RxPLL: { oid: mpmux.4.14, labels: *rf1TxPLL }
  rf2OduTemperature: mpmux.4.15
  rf2OduHumidity: { oid: mpmux.4.16, labels: *rf1OduHumidity }

messages:
  - trap: alarmTrap
    sets: varbinds

  - get: [termProduct.0, serialNumber.0, termVersion.0, bbSyncLostAlarm.0, berAlarm.0,
          remoteAlarm.0, systemAlarm.0, termOperation.0, bbOperation.0, bbLoopback.0,
          termIduTemperature.0, power3V3PS1.0, power5VPS1.0, powerM5VPS1.0, power3V3PS2.0,
          power5VPS2.0, powerM5VPS2.0]
    list: whole
    identity: { manufacturer: SAF Tehnika, model: $termProduct, serial: $serialNumber,
        firmware: $termVersion }
    raise:
      - { state: $bbSyncLostAlarm, fault: on, code: lof }
      - { state: $berAlarm, good: 0, code: errors }
      - { state: $remoteAlarm, good: 0, code: remote }
      - { state: $systemAlarm, good: 0, code: equipment, text: The terminal reports a system alarm }
      - { state: $termOperation, fault: error, code: equipment, text: The indoor unit has a fault }
      - { state: $bbOperation, fault: [error, illegalSpeed], code: equipment,
          text: The multiplexer has a fault }
      - { state: $bbLoopback, good: off, code: maintenance, text: A loopback is on }
    reading:
      - { name: Temperature, like: celsius, value: $termIduTemperature }
      - { name: Supply 1 +3.3 V, like: voltage, value: $power3V3PS1 }
      - { name: Supply 1 +5 V, like: voltage, value: $power5VPS1 }
      - { name: Supply 1 -5 V, like: voltage, value: $powerM5VPS1 }
      - { name: Supply 2 +3.3 V, like: voltage, value: $power3V3PS2 }
      - { name: Supply 2 +5 V, like: voltage, value: $power5VPS2 }
      - { name: Supply 2 -5 V, like: voltage, value: $powerM5VPS2 }

  - get: [rf1Operation.0, rf1Alarm.0, termRf1CablePowerStatus.0, rf1RxState.0, rf1TxOut.0,
          rf1TxPLL.0, rf1RxPLL.0, rf1OduHumidity.0, rf1RxLevel.0, rf1TxPower.0,
          rf1CableAttenuation.0, rf1OduTemperature.0, powerODU1V.0, powerODU1I.0, powerODU1W.0,
          rf1TxFrequency.0, rf1RxFrequency.0]
    resource: radio/1
    label: Radio 1
    list: whole
    raise:
      - { state: $rf1Operation, fault: [error, noDataFromODU], code: radio,
          text: "Its status is ${state:words}" }
      - { state: $rf1Alarm, fault: on, code: radio, text: It reports an alarm }
      - { state: $termRf1CablePowerStatus, fault: [short, error], code: radio,
          text: Its cable has a fault }
      - { state: $rf1RxState, fault: [low, error], code: rx-level }
      - { state: $rf1TxOut, fault: error, code: transmitter }
      - { state: $rf1TxPLL, fault: error, code: transmitter,
          text: The transmitter's synthesiser is unlocked }
      - { state: $rf1RxPLL, fault: error, code: radio,
          text: The receiver's synthesiser is unlocked }
      - { state: $rf1OduHumidity, fault: high, code: humidity, text: It is damp inside }
    reading:
      - { name: Receive level, like: rx-level, value: $rf1RxLevel }
      - { name: Transmit power, like: tx-level, value: $rf1TxPower }
      - { name: Cable attenuation, like: quality, value: $rf1CableAttenuation }
      - { name: Temperature, like: celsius, value: $rf1OduTemperature }
      - { name: Voltage, like: voltage, value: $powerODU1V }
      - { name: Current, like: current, value: $powerODU1I }
      - { name: Power, like: power, value: $powerODU1W }
      - { name: Transmit frequency, like: radio-frequency, value: $rf1TxFrequency }
      - { name: Receive frequency, like: radio-frequency, value: $rf1RxFrequency }

  # A terminal without protection has no second radio.
  - get: [rf2Operation.0, rf2Alarm.0, termRf2CablePowerStatus.0, rf2RxState.0, rf2TxOut.0,
          rf2TxPLL.0, rf2RxPLL.0, rf2OduHumidity.0, rf2RxLevel.0, rf2TxPower.0,
          rf2CableAttenuation.0, rf2OduTemperature.0, powerODU2V.0, powerODU2I.0, powerODU2W.0,
          rf2TxFrequency.0, rf2RxFrequency.0]
    resource: radio/2
    label: Radio 2
    list: whole
    once: { rf2Operation: ok }
    raise:
      - { state: $rf2Operation, fault: [error, noDataFromODU], code: radio,
          text: "Its status is ${state:words}" }
      - { state: $rf2Alarm, fault: on, code: radio, text: It reports an alarm }
      - { state: $termRf2CablePowerStatus, fault: [short, error], code: radio,
          text: Its cable has a fault }
      - { state: $rf2RxState, fault: [low, error], code: rx-level }
      - { state: $rf2TxOut, fault: error, code: transmitter }
      - { state: $rf2TxPLL, fault: error, code: transmitter,
          text: The transmitter's synthesiser is unlocked }
      - { state: $rf2RxPLL, fault: error, code: radio,
          text: The receiver's synthesiser is unlocked }
      - { state: $rf2OduHumidity, fault: high, code: humidity, text: It is damp inside }
    reading:
      - { name: Receive level, like: rx-level, value: $rf2RxLevel }
      - { name: Transmit power, like: tx-level, value: $rf2TxPower }
      - { name: Cable attenuation, like: quality, value: $rf2CableAttenuation }
      - { name: Temperature, like: celsius, value: $rf2OduTemperature }
      - { name: Voltage, like: voltage, value: $powerODU2V }
      - { name: Current, like: current, value: $powerODU2I }
      - { name: Power, like: power, value: $powerODU2W }
      - { name: Transmit frequency, like: radio-frequency, value: $rf2TxFrequency }
      - { name: Receive frequency, like: radio-frequency, value: $rf2RxFrequency }

examples:
  - input: |
      bbSyncLostAlarm.0=on
      alarmTrap bbSyncLostAlarm.0=none berAlarm.0=0
    expect:
      - { kind: raise, type: los, severity: critical, text: The modem has lost lock }
      - { kind: clear, type: los }
      - { kind: clear, type: errors }
