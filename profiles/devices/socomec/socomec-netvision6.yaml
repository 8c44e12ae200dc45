description: Socomec UPSes with a Net Vision card before version 7
checked: "Neither: its OIDs, states and scales are those that Network UPS Tools polls"
extends: link-state

recognise:
  sysObjectID: 1.3.6.1.4.1.4555.1.1.1
  answers: 1.3.6.1.4.1.4555.1.1.1

objects:
  netvision: 1.3.6.1.4.1.4555.1.1.1.1
  model: { oid: netvision.1.1, fixed: true }
  serial: { oid: netvision.1.4, fixed: true }
  batteryStatus:
    { oid: netvision.2.1, unknown: unknown, labels: { 1: unknown, 2: normal, 3: low, 4: depleted,
      5: discharging, 6: failure } }
  outputSource:
    { oid: netvision.4.1, unknown: unknown, labels: { 1: unknown, 2: inverter, 3: mains, 4: ecoMode,
      5: bypass, 6: standby, 7: maintenanceBypass, 8: off, 9: normal } }
  onBattery: netvision.6.3.2
  minutesLeft: { oid: netvision.2.3, unknown: -1 }
  charge: { oid: netvision.2.4, unknown: -1 }
  batteryVoltage: { oid: netvision.2.5, unknown: -1 }
  inputFrequency: { oid: netvision.3.2, unknown: -1 }
  inputVoltage: { oid: netvision.3.3.1.2, unknown: -1 }
  inputCurrent: { oid: netvision.3.3.1.3, unknown: -1 }
  outputFrequency: { oid: netvision.4.2, unknown: -1 }
  outputVoltage: { oid: netvision.4.4.1.2, unknown: -1 }
  outputCurrent: { oid: netvision.4.4.1.3, unknown: -1 }
  outputLoad: { oid: netvision.4.4.1.4, unknown: -1 }

messages:
  - get: [model.0, serial.0, onBattery.0, batteryStatus.0, outputSource.0, minutesLeft.0, charge.0,
          batteryVoltage.0, inputFrequency.0, outputFrequency.0]
    list: whole
    identity: { manufacturer: Socomec, model: $model, serial: $serial }
    raise:
      - { state: $onBattery, good: 0, fault: 1, code: on-battery }
      - { state: $batteryStatus, fault: [low, depleted], code: battery-low }
      - { state: $batteryStatus, fault: failure, code: battery, qualifier: failure }
      - { state: $outputSource, fault: [bypass, maintenanceBypass], code: bypass }
      - { state: $outputSource, fault: off, code: output, text: The UPS is off }
    reading:
      - { name: Output state, like: state, value: $outputSource }
      - { name: Battery time left, like: runtime, value: $minutesLeft }
      - { name: Battery charge, like: charge, value: $charge }
      - { name: Battery voltage, like: voltage, value: $batteryVoltage, scale: 0.1 }
      - { name: Input frequency, like: frequency, value: $inputFrequency, scale: 0.1 }
      - { name: Output frequency, like: frequency, value: $outputFrequency, scale: 0.1 }

  - walk: [inputVoltage, inputCurrent]
    resource: input/$index
    label: Input $index
    reading:
      - { name: Voltage, like: voltage, value: $inputVoltage, scale: 0.1 }
      - { name: Current, like: current, value: $inputCurrent, scale: 0.1 }

  - walk: [outputVoltage, outputCurrent, outputLoad]
    resource: output/$index
    label: Output $index
    reading:
      - { name: Voltage, like: voltage, value: $outputVoltage, scale: 0.1 }
      - { name: Current, like: current, value: $outputCurrent, scale: 0.1 }
      - { name: Load, like: load, value: $outputLoad }

examples:
  - input: onBattery.0=1
    expect: { kind: raise, type: mains, text: Running on battery }
