description: Eltek DC plants with a Smartpack controller and WebPower
checked: "Recording: readings and idle alarms. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.12148.9
  answers: 1.3.6.1.4.1.12148.9

objects:
  eltekDistributedPlantV9: 1.3.6.1.4.1.12148.9
  inputUserConfigurable1:
    { oid: eltekDistributedPlantV9.1.7.1.2, labels: &inputUserConfigurable1 { 0: normal,
      1: alarm } }
  inputUserConfigurable2: { oid: eltekDistributedPlantV9.1.7.1.3, labels: *inputUserConfigurable1 }
  inputUserConfigurable3: { oid: eltekDistributedPlantV9.1.7.1.4, labels: *inputUserConfigurable1 }
  inputUserConfigurable4: { oid: eltekDistributedPlantV9.1.7.1.5, labels: *inputUserConfigurable1 }
  inputUserConfigurable5: { oid: eltekDistributedPlantV9.1.7.1.6, labels: *inputUserConfigurable1 }
  inputUserConfigurable6: { oid: eltekDistributedPlantV9.1.7.1.7, labels: *inputUserConfigurable1 }
  inputUserConfigurable7: { oid: eltekDistributedPlantV9.1.7.1.8, labels: *inputUserConfigurable1 }
  inputUserConfigurable8: { oid: eltekDistributedPlantV9.1.7.1.9, labels: *inputUserConfigurable1 }
  ioUnitProgInputStatus1:
    { oid: eltekDistributedPlantV9.1.17.3.1.9, labels: *inputUserConfigurable1 }
  ioUnitProgInputStatus2:
    { oid: eltekDistributedPlantV9.1.17.3.1.11, labels: *inputUserConfigurable1 }
  ioUnitProgInputStatus3:
    { oid: eltekDistributedPlantV9.1.17.3.1.13, labels: *inputUserConfigurable1 }
  ioUnitProgInputStatus4:
    { oid: eltekDistributedPlantV9.1.17.3.1.15, labels: *inputUserConfigurable1 }
  ioUnitProgInputStatus5:
    { oid: eltekDistributedPlantV9.1.17.3.1.17, labels: *inputUserConfigurable1 }
  ioUnitProgInputStatus6:
    { oid: eltekDistributedPlantV9.1.17.3.1.19, labels: *inputUserConfigurable1 }
  systemSiteInfoControllerType:
    { oid: eltekDistributedPlantV9.2.1.3.6, fixed: true, labels: { 0: al175, 1: al4000, 2: al6000,
      3: al175oem, 4: mcu, 5: smartpack, 6: compack, 7: smartpack2 } }
  systemSiteInfoControllerSeriaNum: { oid: eltekDistributedPlantV9.2.1.3.8, fixed: true }
  batteryVoltage: eltekDistributedPlantV9.3.2
  batteryCurrent: eltekDistributedPlantV9.3.3
  batteryTemp: eltekDistributedPlantV9.3.4
  batteryTimeToDisconnect: eltekDistributedPlantV9.3.20.1
  batteryCapacityLeft: eltekDistributedPlantV9.3.20.2
  loadDistributionCurrent: eltekDistributedPlantV9.4.1
  rectifierUtilization: eltekDistributedPlantV9.5.4
  rectifierStatusStatus:
    { oid: eltekDistributedPlantV9.5.5.2.1.2, labels: { 0: notPresent, 1: normal, 2: alarm,
      3: notUsed, 4: disabled } }
  rectifierStatusOutputCurrent: eltekDistributedPlantV9.5.5.2.1.3
  rectifierStatusOutputVoltage: eltekDistributedPlantV9.5.5.2.1.4
  rectifierStatusTemp: eltekDistributedPlantV9.5.5.2.1.5
  acVoltage1: eltekDistributedPlantV9.6.1
  acVoltage2: eltekDistributedPlantV9.6.2
  acVoltage3: eltekDistributedPlantV9.6.3
  alarmMajorHighBattVolt: { oid: eltekDistributedPlantV9.7.1.1, labels: *inputUserConfigurable1 }
  alarmMinorHighBattVolt: { oid: eltekDistributedPlantV9.7.1.2, labels: *inputUserConfigurable1 }
  alarmMajorLowBattVolt: { oid: eltekDistributedPlantV9.7.1.3, labels: *inputUserConfigurable1 }
  alarmMinorLowBattVolt: { oid: eltekDistributedPlantV9.7.1.4, labels: *inputUserConfigurable1 }
  alarmMajorBatteryHighTemp: { oid: eltekDistributedPlantV9.7.1.5, labels: *inputUserConfigurable1 }
  alarmMinorBatteryHighTemp: { oid: eltekDistributedPlantV9.7.1.6, labels: *inputUserConfigurable1 }
  alarmBatteryDisconnectOpen:
    { oid: eltekDistributedPlantV9.7.1.7, labels: *inputUserConfigurable1 }
  alarmLVD1open: { oid: eltekDistributedPlantV9.7.1.8, labels: *inputUserConfigurable1 }
  alarmLVD2open: { oid: eltekDistributedPlantV9.7.1.9, labels: *inputUserConfigurable1 }
  alarmLVD3open: { oid: eltekDistributedPlantV9.7.1.10, labels: *inputUserConfigurable1 }
  alarmACmains: { oid: eltekDistributedPlantV9.7.1.11, labels: *inputUserConfigurable1 }
  alarmBatteryBreakerOpen: { oid: eltekDistributedPlantV9.7.1.12, labels: *inputUserConfigurable1 }
  alarmDistributionBreakerOpen:
    { oid: eltekDistributedPlantV9.7.1.13, labels: *inputUserConfigurable1 }
  alarmMajorRectifier: { oid: eltekDistributedPlantV9.7.1.14, labels: *inputUserConfigurable1 }
  alarmMinorRectifier: { oid: eltekDistributedPlantV9.7.1.15, labels: *inputUserConfigurable1 }
  alarmMajorBatterySymmetry:
    { oid: eltekDistributedPlantV9.7.1.16, labels: *inputUserConfigurable1 }
  alarmMinorBatterySymmetry:
    { oid: eltekDistributedPlantV9.7.1.17, labels: *inputUserConfigurable1 }
  alarmBatteryLifeEnded: { oid: eltekDistributedPlantV9.7.1.18, labels: *inputUserConfigurable1 }
  alarmIoUnitTemp1: { oid: eltekDistributedPlantV9.7.1.21, labels: *inputUserConfigurable1 }
  alarmIoUnitTemp2: { oid: eltekDistributedPlantV9.7.1.22, labels: *inputUserConfigurable1 }
  alarmIoUnitDeltaFanSpeed1:
    { oid: eltekDistributedPlantV9.7.1.23, labels: *inputUserConfigurable1 }
  alarmIoUnitDeltaFanSpeed2:
    { oid: eltekDistributedPlantV9.7.1.24, labels: *inputUserConfigurable1 }
  alarmMajorSolar: { oid: eltekDistributedPlantV9.7.1.25, labels: *inputUserConfigurable1 }
  alarmMinorSolar: { oid: eltekDistributedPlantV9.7.1.26, labels: *inputUserConfigurable1 }
  alarmMajorRectifierCapacity:
    { oid: eltekDistributedPlantV9.7.1.27, labels: *inputUserConfigurable1 }
  alarmMinorRectifierCapacity:
    { oid: eltekDistributedPlantV9.7.1.28, labels: *inputUserConfigurable1 }
  infoHeartBeatTrap: eltekDistributedPlantV9.8.29

messages:
  - trap: infoHeartBeatTrap
    ignore: true

  - trap: any
    sets: varbinds

  - get: [systemSiteInfoControllerType.0, systemSiteInfoControllerSeriaNum.0, alarmACmains.0,
          alarmMajorHighBattVolt.0, alarmMajorLowBattVolt.0, alarmMajorBatteryHighTemp.0,
          alarmMajorRectifier.0, alarmMajorBatterySymmetry.0, alarmMajorSolar.0,
          alarmMajorRectifierCapacity.0, alarmMinorHighBattVolt.0, alarmMinorLowBattVolt.0,
          alarmMinorBatteryHighTemp.0, alarmMinorRectifier.0, alarmMinorBatterySymmetry.0,
          alarmMinorSolar.0, alarmMinorRectifierCapacity.0, alarmBatteryDisconnectOpen.0,
          alarmLVD1open.0, alarmLVD2open.0, alarmLVD3open.0, alarmBatteryBreakerOpen.0,
          alarmDistributionBreakerOpen.0, alarmBatteryLifeEnded.0, alarmIoUnitTemp1.0,
          alarmIoUnitDeltaFanSpeed1.0, alarmIoUnitTemp2.0, alarmIoUnitDeltaFanSpeed2.0,
          batteryVoltage.0, batteryCurrent.0, batteryTemp.0, batteryTimeToDisconnect.0,
          batteryCapacityLeft.0, loadDistributionCurrent.0, rectifierUtilization.0, acVoltage1.0,
          acVoltage2.0, acVoltage3.0]
    list: whole
    identity: { manufacturer: Eltek, model: $systemSiteInfoControllerType,
        serial: $systemSiteInfoControllerSeriaNum }
    raise:
      - { state: $alarmACmains, fault: alarm, code: mains }
      - { state: $alarmMajorHighBattVolt, fault: alarm, code: high-voltage, severity: major }
      - { state: $alarmMajorLowBattVolt, fault: alarm, code: low-voltage, severity: major }
      - { state: $alarmMajorBatteryHighTemp, fault: alarm, code: too-hot, severity: major,
          text: The battery is too hot }
      - { state: $alarmMajorRectifier, fault: alarm, code: rectifier, severity: major }
      - { state: $alarmMajorBatterySymmetry, fault: alarm, code: battery, severity: major,
          text: The blocks' voltages differ }
      - { state: $alarmMajorSolar, fault: alarm, code: converter, severity: major,
          text: Solar charger fault }
      - { state: $alarmMajorRectifierCapacity, fault: alarm, code: overload, severity: major }
      - { state: $alarmMinorHighBattVolt, fault: alarm, code: high-voltage, severity: minor }
      - { state: $alarmMinorLowBattVolt, fault: alarm, code: low-voltage, severity: minor }
      - { state: $alarmMinorBatteryHighTemp, fault: alarm, code: too-hot, severity: minor,
          text: The battery is too hot }
      - { state: $alarmMinorRectifier, fault: alarm, code: rectifier, severity: minor }
      - { state: $alarmMinorBatterySymmetry, fault: alarm, code: battery, severity: minor,
          text: The blocks' voltages differ }
      - { state: $alarmMinorSolar, fault: alarm, code: converter, severity: minor,
          text: Solar charger fault }
      - { state: $alarmMinorRectifierCapacity, fault: alarm, code: overload, severity: minor }
      - { state: $alarmBatteryDisconnectOpen, fault: alarm, code: disconnect,
          text: The battery is disconnected }
      - { state: $alarmLVD1open, fault: alarm, code: disconnect, text: Load disconnect 1 is open }
      - { state: $alarmLVD2open, fault: alarm, code: disconnect, text: Load disconnect 2 is open }
      - { state: $alarmLVD3open, fault: alarm, code: disconnect, text: Load disconnect 3 is open }
      - { state: $alarmBatteryBreakerOpen, fault: alarm, code: fuse,
          text: The battery breaker is open }
      - { state: $alarmDistributionBreakerOpen, fault: alarm, code: fuse,
          text: A load breaker is open }
      - { state: $alarmBatteryLifeEnded, fault: alarm, code: battery-worn, severity: minor }
      - { state: $alarmIoUnitTemp1, fault: alarm, code: temperature,
          text: Cabinet temperature 1 is out of range }
      - { state: $alarmIoUnitDeltaFanSpeed1, fault: alarm, code: fan,
          text: Fan 1 runs at the wrong speed }
      - { state: $alarmIoUnitTemp2, fault: alarm, code: temperature,
          text: Cabinet temperature 2 is out of range }
      - { state: $alarmIoUnitDeltaFanSpeed2, fault: alarm, code: fan,
          text: Fan 2 runs at the wrong speed }
    reading:
      - { name: Battery voltage, like: voltage, value: $batteryVoltage, scale: 0.01 }
      - { name: Battery current, like: current, value: $batteryCurrent }
      - { name: Battery temperature, like: celsius, value: $batteryTemp }
      - { name: Battery time left, like: runtime, value: $batteryTimeToDisconnect }
      - { name: Battery charge, like: capacity, value: $batteryCapacityLeft }
      - { name: Load current, like: current, value: $loadDistributionCurrent }
      - { name: Rectifier load, like: load, value: $rectifierUtilization }
      - { name: Mains phase 1 voltage, like: voltage, value: $acVoltage1 }
      - { name: Mains phase 2 voltage, like: voltage, value: $acVoltage2 }
      - { name: Mains phase 3 voltage, like: voltage, value: $acVoltage3 }

  - walk: [rectifierStatusStatus, rectifierStatusOutputCurrent, rectifierStatusOutputVoltage,
           rectifierStatusTemp]
    resource: rectifier/$index
    label: Rectifier $index
    list: whole
    unless: { rectifierStatusStatus: [notPresent, notUsed] }
    raise:
      - { state: $rectifierStatusStatus, fault: alarm, code: rectifier }
    reading:
      - { name: Output current, like: current, value: $rectifierStatusOutputCurrent, scale: 0.1 }
      - { name: Output voltage, like: voltage, value: $rectifierStatusOutputVoltage, scale: 0.01 }
      - { name: Temperature, like: celsius, value: $rectifierStatusTemp }

  - walk: [inputUserConfigurable1, inputUserConfigurable2, inputUserConfigurable3,
           inputUserConfigurable4, inputUserConfigurable5, inputUserConfigurable6,
           inputUserConfigurable7, inputUserConfigurable8]
    resource: controller/$index
    list: whole
    raise:
      - { state: $inputUserConfigurable1, fault: alarm, code: contact, text: Input 1 is active }
      - { state: $inputUserConfigurable2, fault: alarm, code: contact, text: Input 2 is active }
      - { state: $inputUserConfigurable3, fault: alarm, code: contact, text: Input 3 is active }
      - { state: $inputUserConfigurable4, fault: alarm, code: contact, text: Input 4 is active }
      - { state: $inputUserConfigurable5, fault: alarm, code: contact, text: Input 5 is active }
      - { state: $inputUserConfigurable6, fault: alarm, code: contact, text: Input 6 is active }
      - { state: $inputUserConfigurable7, fault: alarm, code: contact, text: Input 7 is active }
      - { state: $inputUserConfigurable8, fault: alarm, code: contact, text: Input 8 is active }

  - walk: [ioUnitProgInputStatus1, ioUnitProgInputStatus2, ioUnitProgInputStatus3,
           ioUnitProgInputStatus4, ioUnitProgInputStatus5, ioUnitProgInputStatus6]
    resource: io-unit/$index
    label: I/O unit $index
    list: whole
    raise:
      - { state: $ioUnitProgInputStatus1, fault: alarm, code: contact, text: Input 1 is active }
      - { state: $ioUnitProgInputStatus2, fault: alarm, code: contact, text: Input 2 is active }
      - { state: $ioUnitProgInputStatus3, fault: alarm, code: contact, text: Input 3 is active }
      - { state: $ioUnitProgInputStatus4, fault: alarm, code: contact, text: Input 4 is active }
      - { state: $ioUnitProgInputStatus5, fault: alarm, code: contact, text: Input 5 is active }
      - { state: $ioUnitProgInputStatus6, fault: alarm, code: contact, text: Input 6 is active }

examples:
  - input: |
      alarmACmains.0=alarm
      alarmACmains.0=normal
    expect:
      - { kind: raise, type: mains, severity: major, text: The mains supply has failed or is out of range }
      - { kind: clear, type: mains }
