description: ICT Modular Power Series DC plants
checked: "Recording: readings and idle states. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.39145.13
  answers: 1.3.6.1.4.1.39145.13

objects:
  powerSystem: 1.3.6.1.4.1.39145.13
  moduleAlarmTrap: powerSystem.0.101
  alarmInputTrap: powerSystem.0.102
  acFailAlarmTrap: powerSystem.0.103
  sysCurrentLimitTrap: powerSystem.0.104
  moduleAlarmClear: powerSystem.0.111
  alarmInputClear: powerSystem.0.112
  acFailAlarmClear: powerSystem.0.113
  sysCurrentLimitClear: powerSystem.0.114
  batteryTestComplete: powerSystem.0.122
  batteryTestFail: powerSystem.0.123
  deviceModel: { oid: powerSystem.1, fixed: true }
  deviceFirmware: { oid: powerSystem.4, fixed: true }
  inputVoltage: { oid: powerSystem.6, syntax: number }
  outputVoltage: { oid: powerSystem.7, syntax: number }
  outputCurrent: { oid: powerSystem.8, syntax: number }
  outputEnable: { oid: powerSystem.9, labels: { 1: enabled, 2: disabled } }
  moduleNumber: powerSystem.10.1.1
  moduleStatus: { oid: powerSystem.10.1.2, labels: { 1: notInstalled, 2: ok, 3: alarm } }
  moduleType:
    { oid: powerSystem.10.1.3, fixed: true, labels: { 1: notInstalled, 2: power, 3: battery,
      4: distribution, 5: converter } }
  moduleVoltage: { oid: powerSystem.10.1.4, syntax: number }
  moduleCurrentA: { oid: powerSystem.10.1.5, syntax: number }
  moduleCurrentB: { oid: powerSystem.10.1.6, syntax: number }
  moduleCurrentC: { oid: powerSystem.10.1.7, syntax: number }
  moduleCurrentD: { oid: powerSystem.10.1.8, syntax: number }
  alarmNumber: powerSystem.11.1.1
  alarmName: { oid: powerSystem.11.1.2, fixed: true }
  alarmStatus: { oid: powerSystem.11.1.3, labels: { 1: inactive, 2: ready, 3: alarm } }
  probeTemperature: { oid: powerSystem.12, syntax: number }
  batterySoc: { oid: powerSystem.13, syntax: number }
  batteryRunTime: { oid: powerSystem.15, syntax: number }
  batteryTestResult:
    { oid: powerSystem.16, labels: { 1: unknown, 2: inProgress, 3: pass, 4: fail } }

maps:
  module: { power: rectifier, battery: battery, distribution: fuse, converter: converter }

messages:
  - trap: moduleAlarmTrap
    sets: { moduleStatus.$moduleNumber: alarm }

  - trap: moduleAlarmClear
    sets: { moduleStatus.$moduleNumber: ok }

  - trap: alarmInputTrap
    sets: { alarmStatus.$alarmNumber: alarm }

  - trap: alarmInputClear
    sets: { alarmStatus.$alarmNumber: ready }

  - trap: batteryTestFail
    sets: { batteryTestResult.0: fail }

  - trap: batteryTestComplete
    sets: { batteryTestResult.0: pass }

  # No object tells these.
  - trap: acFailAlarmTrap
    raise: { code: mains, operatorClears: true }

  - trap: acFailAlarmClear
    clear: { code: mains }

  - trap: sysCurrentLimitTrap
    raise: { code: overload, operatorClears: true }

  - trap: sysCurrentLimitClear
    clear: { code: overload }

  - get: [deviceModel.0, deviceFirmware.0, inputVoltage.0, outputEnable.0, batteryTestResult.0,
          outputVoltage.0, outputCurrent.0, probeTemperature.0, batterySoc.0, batteryRunTime.0]
    list: whole
    identity: { manufacturer: ICT, model: $deviceModel, firmware: $deviceFirmware }
    raise:
      - { state: $inputVoltage, fault: 0, code: mains, text: There is no mains voltage }
      - { state: $outputEnable, fault: disabled, code: output, text: The output is switched off }
      - { state: $batteryTestResult, fault: fail, code: battery-worn,
          text: The battery failed its test }
    reading:
      - { name: Mains voltage, like: voltage, value: $inputVoltage }
      - { name: System voltage, like: voltage, value: $outputVoltage }
      - { name: Load current, like: current, value: $outputCurrent }
      - { name: Battery temperature, like: celsius, value: $probeTemperature }
      - { name: Battery charge, like: charge, value: $batterySoc }
      - { name: Battery time left, like: runtime, value: $batteryRunTime }

  - walk: [moduleStatus, moduleType, moduleVoltage, moduleCurrentA, moduleCurrentB, moduleCurrentC,
           moduleCurrentD]
    resource: module/$index
    label: Module $index
    list: whole
    unless: { moduleStatus: notInstalled }
    raise:
      - { state: $moduleStatus, fault: alarm, code: "${moduleType:module|equipment}",
          text: It reports an alarm }
    reading:
      - { name: Voltage, like: voltage, value: $moduleVoltage }
      - { name: Current A, like: current, value: $moduleCurrentA }
      - { name: Current B, like: current, value: $moduleCurrentB }
      - { name: Current C, like: current, value: $moduleCurrentC }
      - { name: Current D, like: current, value: $moduleCurrentD }

  - walk: [alarmName, alarmStatus]
    resource: input/$index
    label: $alarmName
    list: whole
    raise:
      - { state: $alarmStatus, fault: alarm, code: "${alarmName:kind|contact}",
          text: The input is active }

examples:
  - input: |
      moduleStatus.2=alarm
      moduleAlarmClear moduleNumber.2=2
    expect:
      - { kind: raise, type: equipment, severity: major, text: "Module 2: It reports an alarm" }
      - { kind: clear, type: equipment }
