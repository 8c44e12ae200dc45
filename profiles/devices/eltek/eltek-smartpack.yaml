description: Eltek DC plants with a Smartpack2, Smartpack S or Compack controller
checked: "Recording: readings of two plants. MIB only: alarms and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.12148.10
  answers: 1.3.6.1.4.1.12148.10

objects:
  eNexus: 1.3.6.1.4.1.12148.10
  alarmSubsysStatusOid: eNexus.1.1.2
  alarmSubsysStatusValue: eNexus.1.1.3
  alarmSubsysStatusOnOff: { oid: eNexus.1.1.4, labels: { 0: off, 1: on } }
  alarmMainsTrap: eNexus.1.2.4
  infoHeartBeatTrap: eNexus.1.2.13
  powerSystemStatus:
    { oid: eNexus.2.1, labels: &powerSystemStatus { 0: error, 1: normal, 2: minorAlarm,
      3: majorAlarm, 4: disabled, 5: disconnected, 6: notPresent, 7: minorAndMajor, 8: majorLow,
      9: minorLow, 10: majorHigh, 11: minorHigh, 12: event, 13: valueVolt, 14: valueAmp,
      15: valueTemp, 16: valueUnit, 17: valuePerCent, 18: critical, 19: warning } }
  powerSystemModel: { oid: eNexus.2.6, fixed: true }
  powerSystemSerialNumber: { oid: eNexus.2.7, fixed: true }
  powerSystemCurrentDecimalSetting:
    { oid: eNexus.2.15, fixed: true, labels: { 0: ampere, 1: deciAmpere } }
  powerSystemTemperatureScale:
    { oid: eNexus.2.16, fixed: true, labels: { 0: celcius, 1: fahrenheit } }
  powerSystemCapacityScale: { oid: eNexus.2.17, fixed: true, labels: { 0: ah, 1: percent } }
  mainsMainsFailureStatus: { oid: eNexus.3.2.1, labels: *powerSystemStatus }
  mainsVoltageStatus: { oid: eNexus.3.4.1.2, labels: *powerSystemStatus }
  mainsVoltageValue: eNexus.3.4.1.6
  generatorStatus: { oid: eNexus.4.1, labels: *powerSystemStatus }
  rectifiersCurrentStatus: { oid: eNexus.5.2.1, labels: *powerSystemStatus }
  rectifiersCurrentValue: eNexus.5.2.5
  rectifiersCapacityStatus: { oid: eNexus.5.3.1, labels: *powerSystemStatus }
  rectifiersCapacityValue: eNexus.5.3.5
  rectifiersErrorStatus: { oid: eNexus.5.4.1, labels: *powerSystemStatus }
  rectifierStatus: { oid: eNexus.5.6.1.2, labels: *powerSystemStatus }
  rectifierOutputCurrentValue: eNexus.5.6.1.3
  rectifierInputVoltageValue: eNexus.5.6.1.4
  rectifierType: eNexus.5.6.1.5
  rectifiersTemperatureStatus: { oid: eNexus.5.18.1, labels: *powerSystemStatus }
  solarChargersStatus: { oid: eNexus.7.1, labels: *powerSystemStatus }
  loadCurrentStatus: { oid: eNexus.9.2.1, labels: *powerSystemStatus }
  loadCurrentValue: eNexus.9.2.5
  loadFusesStatus: { oid: eNexus.9.3, labels: *powerSystemStatus }
  loadLVLDStatus: { oid: eNexus.9.6.1.2, labels: *powerSystemStatus }
  loadLVLDDescription: { oid: eNexus.9.6.1.3, fixed: true }
  loadFuseStatus:
    { oid: eNexus.9.7.1.1, labels: { 0: error, 1: normal, 2: minorAlarm, 3: majorAlarm, 4: disabled,
      5: disconnected, 6: notPresent, 7: minorAndMajor, 8: majorLow, 9: minorLow, 10: majorHigh,
      11: minorHigh } }
  loadFuseDescription: { oid: eNexus.9.7.1.2, fixed: true }
  batteryFusesStatus: { oid: eNexus.10.4, labels: *powerSystemStatus }
  batteryVoltageStatus: { oid: eNexus.10.5.1, labels: *powerSystemStatus }
  batteryVoltageValue: eNexus.10.5.5
  batteryCurrentsStatus: { oid: eNexus.10.6.1, labels: *powerSystemStatus }
  batteryCurrentsValue: eNexus.10.6.5
  batteryTemperaturesStatus: { oid: eNexus.10.7.1, labels: *powerSystemStatus }
  batteryTemperaturesValue: eNexus.10.7.5
  batteryTimeLeftStatus: { oid: eNexus.10.8.1, labels: *powerSystemStatus }
  batteryTimeLeftValue: eNexus.10.8.5
  batteryRemainingCapacityStatus: { oid: eNexus.10.9.1, labels: *powerSystemStatus }
  batteryRemainingCapacityValue: eNexus.10.9.5
  batteryUsedCapacityStatus: { oid: eNexus.10.10.1, labels: *powerSystemStatus }
  batteryTotalCapacityStatus: { oid: eNexus.10.11.1, labels: *powerSystemStatus }
  batteryQualityStatus: { oid: eNexus.10.12.1, labels: *powerSystemStatus }
  batteryLVBDStatus: { oid: eNexus.10.13.1, labels: *powerSystemStatus }
  batteryTemperatureStatus: { oid: eNexus.10.18.3.1.2, labels: *powerSystemStatus }
  batteryTemperatureDescription: { oid: eNexus.10.18.3.1.3, fixed: true }
  batteryTemperatureValue: eNexus.10.18.3.1.6
  batteryCurrentStatus: { oid: eNexus.10.18.4.1.2, labels: *powerSystemStatus }
  batteryCurrentDescription: { oid: eNexus.10.18.4.1.3, fixed: true }
  batteryCurrentValue: eNexus.10.18.4.1.6
  batteryFuseStatus: { oid: eNexus.10.18.5.1.2, labels: *powerSystemStatus }
  batteryFuseDescription: { oid: eNexus.10.18.5.1.3, fixed: true }
  batteryBankSymmetryStatus: { oid: eNexus.10.18.6.1.2, labels: *powerSystemStatus }
  batteryBankSymmetryDescription: { oid: eNexus.10.18.6.1.3, fixed: true }
  batteryBankSymmetryDeltaValue: eNexus.10.18.6.1.7
  inputControlUnitInputStatus: { oid: eNexus.11.2.1.2, labels: *powerSystemStatus }
  inputControlUnitInputDescription: { oid: eNexus.11.2.1.3, fixed: true }
  inputIoUnitProgInputStatus: { oid: eNexus.11.4.1.2, labels: *powerSystemStatus }
  inputIoUnitProgInputDescription: { oid: eNexus.11.4.1.3, fixed: true }
  controlSystemStatus: { oid: eNexus.13.1, labels: *powerSystemStatus }

maps:
  level: { normal: cleared, disabled: cleared, notPresent: cleared, event: cleared,
      valueVolt: cleared, valueAmp: cleared, valueTemp: cleared, valueUnit: cleared,
      valuePerCent: cleared, warning: warning, minorAlarm: minor, minorLow: minor, minorHigh: minor,
      majorAlarm: major, majorLow: major, majorHigh: major, minorAndMajor: major,
      critical: critical, error: unknown, disconnected: unknown }
  amps: { ampere: 1, deciAmpere: 0.1 }
  degrees: { celcius: celsius, fahrenheit: fahrenheit }
  capacity: { ah: capacity, percent: charge }
  rectifierLevel: { warning: warning, minorAlarm: minor, critical: critical }

messages:
  - trap: infoHeartBeatTrap
    ignore: true

  # Each alarm trap names a status object. One that ends an alarm may repeat the alarm's status.
  - trap: any
    where: { alarmSubsysStatusOnOff: off }
    sets: { $alarmSubsysStatusOid: 1 }

  - trap: any
    sets: { $alarmSubsysStatusOid: $alarmSubsysStatusValue }

  - get: [powerSystemModel.0, powerSystemSerialNumber.0, powerSystemStatus.0,
          mainsMainsFailureStatus.0, rectifiersErrorStatus.0, rectifiersCurrentStatus.0,
          rectifiersCapacityStatus.0, rectifiersTemperatureStatus.0, loadCurrentStatus.0,
          loadFusesStatus.0, batteryFusesStatus.0, batteryVoltageStatus.0, batteryCurrentsStatus.0,
          batteryTemperaturesStatus.0, batteryTimeLeftStatus.0, batteryRemainingCapacityStatus.0,
          batteryUsedCapacityStatus.0, batteryTotalCapacityStatus.0, batteryQualityStatus.0,
          batteryLVBDStatus.0, generatorStatus.0, solarChargersStatus.0, controlSystemStatus.0,
          batteryVoltageValue.0, batteryCurrentsValue.0, powerSystemCurrentDecimalSetting.0,
          loadCurrentValue.0, rectifiersCurrentValue.0, rectifiersCapacityValue.0,
          powerSystemTemperatureScale.0, batteryTemperaturesValue.0, batteryTimeLeftValue.0,
          powerSystemCapacityScale.0, batteryRemainingCapacityValue.0]
    list: whole
    identity: { manufacturer: Eltek, model: $powerSystemModel, serial: $powerSystemSerialNumber }
    raise:
      - { state: $powerSystemStatus, code: summary, severity: "${state:level}",
          text: "The plant's status is ${state:words}" }
      - { state: $mainsMainsFailureStatus, code: mains, severity: "${state:level}",
          text: Mains failure }
      - { state: $rectifiersErrorStatus, code: rectifier, severity: "${state:level}",
          text: One or more rectifiers have failed }
      - { state: $rectifiersCurrentStatus, code: overload, severity: "${state:level}",
          text: "Rectifier current: ${state:words}" }
      - { state: $rectifiersCapacityStatus, code: overload, severity: "${state:level}",
          text: "Rectifier capacity: ${state:words}" }
      - { state: $rectifiersTemperatureStatus, code: temperature, severity: "${state:level}",
          text: "Rectifier temperature: ${state:words}" }
      - { state: $loadCurrentStatus, code: overload, severity: "${state:level}",
          text: "Load current: ${state:words}" }
      - { state: $loadFusesStatus, code: fuse, severity: "${state:level}",
          text: A load fuse is open }
      - { state: $batteryFusesStatus, code: fuse, severity: "${state:level}",
          text: A battery fuse is open }
      - { state: $batteryVoltageStatus, code: dc-voltage, severity: "${state:level}",
          text: "Battery voltage: ${state:words}" }
      - { state: $batteryCurrentsStatus, code: battery, severity: "${state:level}",
          text: "Battery current: ${state:words}" }
      - { state: $batteryTemperaturesStatus, code: temperature, severity: "${state:level}",
          text: "Battery temperature: ${state:words}" }
      - { state: $batteryTimeLeftStatus, code: battery-low, severity: "${state:level}",
          text: The battery has little time left }
      - { state: $batteryRemainingCapacityStatus, code: battery-low, severity: "${state:level}" }
      - { state: $batteryUsedCapacityStatus, code: battery-low, severity: "${state:level}",
          text: Much of the battery's capacity is used }
      - { state: $batteryTotalCapacityStatus, code: battery-worn, severity: "${state:level}",
          text: The battery's capacity has fallen }
      - { state: $batteryQualityStatus, code: battery-worn, severity: "${state:level}",
          text: The battery did badly in its test }
      - { state: $batteryLVBDStatus, good: [normal, disabled, notPresent], fault: [disconnected,
          minorAlarm, majorAlarm, critical], code: disconnect, text: The battery is disconnected }
      - { state: $generatorStatus, code: generator, severity: "${state:level}" }
      - { state: $solarChargersStatus, code: converter, severity: "${state:level}",
          text: Solar charger fault }
      - { state: $controlSystemStatus, code: equipment, severity: "${state:level}",
          text: Control system fault }
    reading:
      - { name: Battery voltage, like: voltage, value: $batteryVoltageValue, scale: 0.01 }
      - { name: Battery current, like: current, value: $batteryCurrentsValue,
          scale: "${powerSystemCurrentDecimalSetting:amps}" }
      - { name: Load current, like: current, value: $loadCurrentValue,
          scale: "${powerSystemCurrentDecimalSetting:amps}" }
      - { name: Rectifier current, like: current, value: $rectifiersCurrentValue,
          scale: "${powerSystemCurrentDecimalSetting:amps}" }
      - { name: Rectifier load, like: load, value: $rectifiersCapacityValue }
      - { name: Battery temperature, like: "${powerSystemTemperatureScale:degrees|celsius}",
          value: $batteryTemperaturesValue }
      - { name: Battery time left, like: runtime, value: $batteryTimeLeftValue }
      - { name: Battery charge, like: "${powerSystemCapacityScale:capacity|capacity}",
          value: $batteryRemainingCapacityValue }

  - walk: [mainsVoltageStatus, mainsVoltageValue]
    resource: mains/$index
    label: Mains phase $index
    list: whole
    unless: { mainsVoltageStatus: [error, notPresent] }
    raise:
      - { state: $mainsVoltageStatus, code: mains, severity: "${state:level}",
          text: "Voltage ${state:words}" }
    reading:
      - { name: Voltage, like: voltage, value: $mainsVoltageValue }

  - walk: [rectifierStatus, rectifierType, rectifierOutputCurrentValue, rectifierInputVoltageValue]
    resource: rectifier/$index
    label: Rectifier $index
    list: whole
    unless: { rectifierStatus: notPresent, rectifierType: "" }
    raise:
      - { state: $rectifierStatus, good: [normal, disabled, event], code: rectifier,
          severity: "${state:rectifierLevel|major}", text: "Its status is ${state:words}" }
    reading:
      - { name: Output current, like: current, value: $rectifierOutputCurrentValue, scale: 0.1 }
      - { name: Input voltage, like: voltage, value: $rectifierInputVoltageValue }

  - walk: [loadLVLDDescription, loadLVLDStatus]
    resource: load/$index
    label: $loadLVLDDescription
    list: whole
    raise:
      - { state: $loadLVLDStatus, good: [normal, disabled, notPresent], fault: [disconnected,
          minorAlarm, majorAlarm, critical], code: disconnect, text: The load is disconnected }

  - walk: [loadFuseDescription, loadFuseStatus]
    resource: load/$index
    label: $loadFuseDescription
    list: whole
    raise:
      - { state: $loadFuseStatus, code: fuse, severity: "${state:level}" }

  - walk: [batteryFuseDescription, batteryFuseStatus]
    resource: battery/$index
    label: $batteryFuseDescription
    list: whole
    raise:
      - { state: $batteryFuseStatus, code: fuse, severity: "${state:level}" }

  - walk: [batteryTemperatureStatus, batteryTemperatureDescription, batteryTemperatureValue]
    with: powerSystemTemperatureScale.0
    resource: battery/$index
    label: $batteryTemperatureDescription
    list: whole
    unless: { batteryTemperatureStatus: [disabled, notPresent] }
    raise:
      - { state: $batteryTemperatureStatus, code: temperature, severity: "${state:level}",
          text: "Temperature ${state:words}" }
    reading:
      - { name: Temperature, like: "${powerSystemTemperatureScale:degrees|celsius}",
          value: $batteryTemperatureValue }

  - walk: [batteryCurrentStatus, batteryCurrentDescription, batteryCurrentValue]
    resource: battery/$index
    label: $batteryCurrentDescription
    list: whole
    unless: { batteryCurrentStatus: [disabled, notPresent] }
    raise:
      - { state: $batteryCurrentStatus, code: battery, severity: "${state:level}",
          text: "Current ${state:words}" }
    reading:
      - { name: Current, like: current, value: $batteryCurrentValue, scale: 0.1 }

  - walk: [batteryBankSymmetryDescription, batteryBankSymmetryStatus, batteryBankSymmetryDeltaValue]
    resource: battery/$index
    label: $batteryBankSymmetryDescription
    list: whole
    raise:
      - { state: $batteryBankSymmetryStatus, code: battery, severity: "${state:level}",
          text: The blocks' voltages differ }
    reading:
      - { name: Imbalance, like: voltage, value: $batteryBankSymmetryDeltaValue, scale: 0.01 }

  - walk: [inputControlUnitInputDescription, inputControlUnitInputStatus]
    resource: input/$index
    label: $inputControlUnitInputDescription
    list: whole
    raise:
      - { state: $inputControlUnitInputStatus,
          code: "${inputControlUnitInputDescription:kind|contact}", severity: "${state:level}",
          text: The input is active }

  - walk: [inputIoUnitProgInputDescription, inputIoUnitProgInputStatus]
    resource: io-input/$index
    label: $inputIoUnitProgInputDescription
    list: whole
    raise:
      - { state: $inputIoUnitProgInputStatus,
          code: "${inputIoUnitProgInputDescription:kind|contact}", severity: "${state:level}",
          text: The input is active }

examples:
  - input: alarmMainsTrap alarmSubsysStatusOid.0=mainsMainsFailureStatus.0 alarmSubsysStatusValue.0=3
    expect: { kind: raise, type: mains, severity: major }
  - input: powerSystemCurrentDecimalSetting.0=1 loadCurrentValue.0=56
    expect: { name: Load current, value: 5.6 }
