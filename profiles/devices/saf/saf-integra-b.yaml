description: SAF Tehnika Integra-B microwave radios
checked: Its OIDs against the MIB, by reading it. No test has that MIB
extends: link-state

recognise:
  sysObjectID: 1.3.6.1.4.1.7571.100.1.1.7.1
  answers: 1.3.6.1.4.1.7571.100.1.1.7.1

objects:
  integra: 1.3.6.1.4.1.7571.100.1.1.7.1
  txPower: integra.2.1
  txFrequency: integra.2.2
  rxLevel: integra.2.3
  rxFrequency: integra.2.7
  radioTemperature: integra.2.8
  oscillator: { oid: integra.2.11, labels: { 1: error, 2: ok } }
  rxLevelState: { oid: integra.2.12, labels: { 1: ok, 2: low, 3: high, 4: error } }
  acquireStatus:
    { oid: integra.3.1, labels: { 1: acquireInProgress, 2: acquireLocked, 3: acquireFailed } }
  mse: integra.3.2
  modemTemperature: integra.3.5
  rxCapacity: integra.3.10
  txCapacity: integra.3.11
  processorTemperature: integra.4.2
  licence: { oid: integra.4.4, labels: { 1: ok, 2: expired, 3: unknown, 4: unlimitedTime } }
  supplyVoltage: integra.4.5
  supplyCurrent: integra.4.6
  supplyPower: integra.4.7
  boardTemperature: integra.4.8

messages:
  - get: sysDescr.0
    match: { sysDescr: 'Prod: (?P<model>[^;]+);Vers: (?P<firmware>[^;]+).*S/N: (?P<serial>\w+)' }
    identity: { model: $model, firmware: $firmware, serial: $serial }

  - get: [acquireStatus.0, oscillator.0, rxLevelState.0, licence.0, rxLevel.0, txPower.0, mse.0,
          rxCapacity.0, txCapacity.0, txFrequency.0, rxFrequency.0, radioTemperature.0,
          modemTemperature.0, processorTemperature.0, boardTemperature.0, supplyVoltage.0,
          supplyCurrent.0, supplyPower.0]
    list: whole
    identity: { manufacturer: SAF Tehnika }
    raise:
      - { state: $acquireStatus, good: acquireLocked, code: lof }
      - { state: $oscillator, fault: error, code: radio, text: The oscillator is unlocked }
      - { state: $rxLevelState, fault: [low, high], code: rx-level,
          text: The received level is too $state }
      - { state: $licence, fault: expired, code: configuration, severity: major,
          text: The licence has expired }
    reading:
      - { name: Receive level, like: rx-level, value: $rxLevel }
      - { name: Transmit power, like: tx-level, value: $txPower }
      - { name: MSE, like: quality, value: $mse, scale: 0.1 }
      - { name: Receive capacity, like: rate, value: $rxCapacity, scale: 0.001 }
      - { name: Transmit capacity, like: rate, value: $txCapacity, scale: 0.001 }
      - { name: Transmit frequency, like: radio-frequency, value: $txFrequency, scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $rxFrequency, scale: 0.001 }
      - { name: Radio temperature, like: celsius, value: $radioTemperature, scale: 0.1 }
      - { name: Modem temperature, like: celsius, value: $modemTemperature, scale: 0.1 }
      - { name: Processor temperature, like: celsius, value: $processorTemperature, scale: 0.1 }
      - { name: Board temperature, like: celsius, value: $boardTemperature, scale: 0.1 }
      - { name: Supply voltage, like: voltage, value: $supplyVoltage, scale: 0.001 }
      - { name: Supply current, like: current, value: $supplyCurrent, scale: 0.001 }
      - { name: Supply power, like: power, value: $supplyPower, scale: 0.001 }

examples:
  - input: acquireStatus.0=acquireFailed
    expect: { kind: raise, type: los, severity: critical, text: The modem has lost lock }
